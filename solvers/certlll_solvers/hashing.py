"""Open hash tables for kernels. A table is an array whose length is a power of two, with 0 in its free slots."""

from .arrays import Ints
from .jit import helper

_FACTOR = 0x2545F491
"""Odd, and small enough that its product with a 32-bit code fits in 63 bits."""


@helper
def hash_step(code: int, value: int) -> int:
    """Mix one more number into a code of 32 bits."""
    return (code * _FACTOR + value + (code >> 17)) & 0xFFFFFFFF


@helper
def first_slot(code: int, slots: Ints) -> int:
    """Where to look first. It takes the middle bits of a product, which depend on most of the code."""
    return (code * _FACTOR >> 22) & (len(slots) - 1)


@helper
def next_slot(slot: int, slots: Ints) -> int:
    """Where to look if a slot holds something else."""
    return (slot + 1) & (len(slots) - 1)
