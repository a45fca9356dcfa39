"""A binary heap of indices for kernels, ordered by an array of costs. The caller keeps its size."""

from junctura.arrays import Floats, Ints
from junctura.runtime.jit import inlined


@inlined
def push(heap: Ints, size: int, entry: int, costs: Floats | Ints) -> None:
    while size and costs[heap[size - 1 >> 1]] > costs[entry]:
        heap[size] = heap[size - 1 >> 1]
        size = size - 1 >> 1
    heap[size] = entry


@inlined
def pop(heap: Ints, size: int, costs: Floats | Ints) -> int:
    cheapest, last, hole = heap[0], heap[size - 1], 0
    while 2 * hole + 1 < size - 1:
        child = 2 * hole + 1
        child += child + 1 < size - 1 and costs[heap[child + 1]] < costs[heap[child]]
        if costs[heap[child]] >= costs[last]:
            break
        heap[hole], hole = heap[child], child
    heap[hole] = last
    return cheapest
