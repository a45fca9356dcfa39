import numba
import numpy as np
import pytest

from junctura.runtime.slots import home_slot


@numba.njit
def slot_of(key, slots):
    return home_slot(key, slots)


@pytest.mark.parametrize("slots", [1, 2, 1 << 12, 1 << 40])
@pytest.mark.parametrize("key", [0, 1, -1, 4_000_000_000, 2**63 - 1])
def test_a_slot_is_the_top_of_an_unsigned_product(key, slots):
    assert slot_of(key, slots) == (key * 0x9E3779B97F4A7C15 % 2**64) * slots // 2**64


@pytest.mark.parametrize("stride", [1, 2, 4096, 1 << 32])
def test_evenly_spaced_keys_do_not_crowd(stride):
    assert np.bincount([slot_of(stride * key, 1024) for key in range(512)]).max() <= 4
