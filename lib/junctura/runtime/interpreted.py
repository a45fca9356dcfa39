"""Lets kernels run as plain Python, under NUMBA_DISABLE_JIT=1, with the arithmetic that they have when compiled.

Numba widens every integer to 64 bits, wraps it on overflow, and cuts it to size when it is stored. numpy does none of
that: for a byte of an array, `byte << 8` is 0. So a kernel gets views of its arrays whose items behave as numba's do.
"""

import operator
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import wraps
from typing import Any

import numpy as np

_SIGN_BIT, _ALL_BITS = 1 << 63, (1 << 64) - 1
_is_in_kernel = ContextVar("is_in_kernel", default=False)


class _Word(int):
    def __neg__(self) -> "_Word":
        return type(self)(-int(self))

    def __invert__(self) -> "_Word":
        return type(self)(~int(self))


class Signed(_Word):
    def __new__(cls, value: Any) -> "Signed":
        return int.__new__(cls, (int(value) + _SIGN_BIT & _ALL_BITS) - _SIGN_BIT)


class Unsigned(_Word):
    def __new__(cls, value: Any) -> "Unsigned":
        return int.__new__(cls, int(value) & _ALL_BITS)


_UNSIGNED = Unsigned, np.unsignedinteger


def _wrapping(name: str, is_reflected: bool) -> Callable[[Any, Any], Any]:
    """A result is unsigned if both sides are, or for a shift if the left side is."""
    operate, is_shift = getattr(operator, f"__{name}__"), name.endswith("shift")

    def method(self: Any, other: Any) -> Any:
        if not isinstance(other, (int, np.integer, np.bool_)):
            return NotImplemented
        left, right = (other, self) if is_reflected else (self, other)
        is_unsigned = isinstance(left, _UNSIGNED) and (is_shift or isinstance(right, _UNSIGNED))
        result, kind = operate(int(left), int(right)), Unsigned if is_unsigned else Signed
        return int.__new__(kind, result) if 0 <= result < _SIGN_BIT else kind(result)  # the first is only faster

    return method


for _name in ("add", "sub", "mul", "floordiv", "mod", "and", "or", "xor", "lshift", "rshift"):
    setattr(_Word, f"__{_name}__", _wrapping(_name, is_reflected=False))
    setattr(_Word, f"__r{_name}__", _wrapping(_name, is_reflected=True))


class _Array(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        return _for_kernel(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            super().__setitem__(index, value)
        except OverflowError:
            super().__setitem__(index, np.int64(Signed(value)).astype(self.dtype))

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))


def _for_kernel(value: Any) -> Any:
    if isinstance(value, np.integer):
        return Unsigned(value) if isinstance(value, np.unsignedinteger) else Signed(value)
    if isinstance(value, np.bool_):
        return bool(value)  # two of numpy's do not add up to 2
    if isinstance(value, np.ndarray):
        return value.view(np.recarray if value.dtype.names else _Array)
    return _with_each(_for_kernel, value) if isinstance(value, tuple) else value


def _for_python(value: Any) -> Any:
    if isinstance(value, (_Word, np.integer)):
        return int(value)
    return _with_each(_for_python, value) if isinstance(value, tuple) else value


def _with_each(convert: Callable[[Any], Any], values: tuple[Any, ...]) -> tuple[Any, ...]:
    """A named tuple keeps its type."""
    return tuple.__new__(type(values), map(convert, values))


def as_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def run(*arguments: Any, **named: Any) -> Any:
        if _is_in_kernel.get():
            return function(*arguments, **named)
        entered = _is_in_kernel.set(True)
        try:
            with np.errstate(all="ignore"):
                converted = {name: _for_kernel(value) for name, value in named.items()}
                return _for_python(function(*_for_kernel(arguments), **converted))
        finally:
            _is_in_kernel.reset(entered)

    return run
