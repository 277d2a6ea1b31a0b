"""The kernel's arrays, and the few commands that it takes."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Iterable

import numpy as np

from feshrink.arrays import Array

from .compiling import loader
from .kernel import records

_PLACES = {name: 2 * place for place, name in enumerate(records.HOLDS)}
_CACHE_LINE = 64
_SHARED = ("steps", "factors", "shapes", "plan", "chains", "free", "rows", "steels", "row_curves", "steel_curves")
_LAYERS = ("layer_states", "layer_trials", "hidden")
# Small arrays are cut from blocks of this many bytes, which is much quicker than making each.
_BLOCK = 1 << 16

# Once glibc has freed a block this large, it keeps a run's memory for the next. Fresh pages cost a run a fifth more.
np.empty(1 << 23, dtype=np.uint8)


class Work:
    """`work["steels"]` is that member of `records.Work`: an array of records, or (field, entry) if BY_FIELD."""

    def __init__(self) -> None:
        self._arrays: dict[str, Array] = {}
        # Of each: its address, and the distance between its fields.
        self._addresses = (ctypes.c_size_t * (2 * len(_PLACES)))()
        self._block, self._start, self._used = np.zeros(0, dtype=np.uint8), 0, 0
        self.run = self.make("run", 1)[0]

    def __getitem__(self, name: str) -> Array:
        return self._arrays[name]

    def __setitem__(self, name: str, array: Array) -> None:
        # The kernel sees a bare address, and trusts it.
        assert array.dtype == records.layout(records.HOLDS[name]) and array.flags.c_contiguous
        if records.HOLDS[name] in records.BY_FIELD:
            self.make(name, len(array))[:] = array.view(float).reshape(len(array), len(array.dtype.names or ())).T
        else:
            self._arrays[name], self._addresses[_PLACES[name]] = array, array.ctypes.data

    def make(self, name: str, *shape: int) -> Array:
        """Zeros, which start on a cache line so that no four layers straddle two."""
        kind, place = records.layout(records.HOLDS[name]), _PLACES[name]
        size = math.prod(shape) * kind.itemsize
        if self._used + size + _CACHE_LINE > len(self._block):
            self._block = np.zeros(max(size + _CACHE_LINE, _BLOCK), dtype=np.uint8)
            self._start, self._used = self._block.ctypes.data, 0
        offset = self._used + -(self._start + self._used) % _CACHE_LINE
        if records.HOLDS[name] in records.BY_FIELD:
            shape, kind = (len(kind.names or ()), *shape), records.layout("float")
        array = self._arrays[name] = np.ndarray(shape, kind, self._block, offset)
        self._addresses[place], self._addresses[place + 1] = self._start + offset, shape[-1] * kind.itemsize
        self._used = offset + size
        return array

    def copy(self, only: Iterable[str] | None = None, *, never_commits: bool = False) -> Work:
        """It has a state of its own, and shares the plan and the room for results.

        One that `never_commits` shares the layers too, which are most of the memory.
        """
        other = type(self)()
        for name in only or self._arrays:
            array, place = self._arrays[name], _PLACES[name]
            if name in _SHARED or name.startswith(("kept_", "brief_")) or (never_commits and name in _LAYERS):
                other._arrays[name] = array
                other._addresses[place] = self._addresses[place]
                other._addresses[place + 1] = self._addresses[place + 1]
            else:
                other.make(name, *array.shape[records.HOLDS[name] in records.BY_FIELD :])[...] = array
        other.run = other["run"][0]
        return other

    def do(self, command: int, step: int = 0, last_step: int = 0) -> None:
        self.run["command"], self.run["step"], self.run["last_step"] = command, step, last_step
        self._obey()

    def _obey(self) -> None:
        loader.compiled_kernel()(ctypes.addressof(self._addresses))
