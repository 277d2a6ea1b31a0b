"""Compiling the kernel to an object file for this processor. `loader` runs this in a process of its own.

numba turns each function into LLVM code; all of it is then optimised once, as a whole. The result needs
neither numba nor Python, so later runs load it in a few hundredths of a second.
"""

from __future__ import annotations

import functools
import gc
import os
import sys
import typing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.typing import templates

from ..kernel import records, steps
from . import addresses, loader

_OPTIONS = {
    # Sums may be reordered, but infinities and NaN keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "_nrt": False,
    "no_rewrites": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
# Callers fix some arguments of these, such as one station or one row, so a copy in each caller is much simpler.
_INLINED = {
    *("balance", "_move", "_plan_moves", "_ask", "_stiffness", "slice_response", "sudden_stiffness", "choose_faces"),
    *("_gather", "_gather_copy", "_gather_at_crack"),
}
_MOST_WORKERS = 4
_FROM_THE_SYSTEM = {"exp", "pow", "log10"}


def _extreme(of_floats: str, of_integers: str) -> Any:
    """`min` or `max` as plain instructions, which a loop can also vectorise. It may drop a NaN."""

    def of_two(builder: Any, one: Any, other: Any) -> Any:
        if isinstance(one.type, ir.IntType):
            return builder.select(builder.icmp_signed(of_integers, one, other), one, other)
        function = builder.module.declare_intrinsic(of_floats, [one.type], ir.FunctionType(one.type, [one.type] * 2))
        return builder.call(function, [one, other], fastmath=("nnan", "nsz"))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, values[0]), signature.args[0], strict=True)
        numbers = [context.cast(builder, *each, signature.return_type) for each in given]
        return functools.reduce(functools.partial(of_two, builder), numbers)

    def choose(_: Any, *numbers: Any) -> Any:
        kind = types.float64 if types.float64 in numbers else types.int64
        return kind(types.StarArgTuple.from_types(numbers)), lower

    return extending.intrinsic(choose)


_LESSER, _GREATER = _extreme("llvm.minnum", "<"), _extreme("llvm.maxnum", ">")


def _signature(function: FunctionType) -> Any:
    *given, gives = map(addresses.type_of, typing.get_type_hints(function, include_extras=True).values())
    return gives(*given)


def _declare(name: str, function: FunctionType) -> None:
    """Let compiled code call the function by name.

    numba's own calls would compile it again for each constant argument, and copy it into every caller.
    """
    signature = _signature(function)

    def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(signature.return_type, signature.args)
        callee = cgutils.get_or_insert_function(builder.module, kind, name)
        return context.call_conv.call_function(builder, callee, signature.return_type, signature.args, values)[1]

    templates.infer_global(function)(type("Call", (templates.ConcreteTemplate,), {"cases": [signature]}))
    extending.lower_builtin(function, *signature.args)(call)
    # numba insists on linking what it compiles, though none of that is ever run.
    llvm.add_symbol(name, 1)


@functools.cache
def _functions() -> dict[str, FunctionType]:
    """All that `steps` draws on, made known to numba."""
    # Compiling makes millions of objects, and the process is short-lived.
    gc.disable()
    addresses.teach_numba()
    found = {
        f"{name}.{function.__name__}": function
        for name, source in sorted(sys.modules.items())
        if name.startswith(f"{steps.__package__}.") and source is not records
        for function in vars(source).values()
        if isinstance(function, FunctionType) and function.__module__ == name
    }
    for name, function in found.items():
        function.__globals__.update(min=_LESSER, max=_GREATER)
        _declare(name, function)
    return found


def _llvm_code(name: str) -> str:
    function = _functions()[name]
    signature = _signature(function)
    twin = numba.njit(signature, forceinline=function.__name__ in _INLINED, **_OPTIONS)(function)
    return str(twin.inspect_llvm(signature.args).replace(twin.overloads[signature.args].fndesc.mangled_name, name))


def _linked_kernel() -> tuple[Any, str]:
    """The LLVM module of the whole kernel, and the name of its entry."""
    names, signature = list(_functions()), types.void(addresses.type_of(records.Work))
    entry = numba.cfunc(signature, error_model="numpy", _nrt=False)(lambda work: steps.obey(work))
    try:
        with ProcessPoolExecutor(min(os.cpu_count() or 1, _MOST_WORKERS)) as pool:
            code = list(pool.map(_llvm_code, names))
    except (OSError, NotImplementedError):
        # Some systems allow no pools.
        code = list(map(_llvm_code, names))
    module = llvm.parse_assembly(entry.inspect_llvm())
    for each in code:
        module.link_in(llvm.parse_assembly(each))
    return module, entry.native_name


def object_code() -> bytes:
    (module, entry), machine = _linked_kernel(), loader.this_machine()
    for value in (*module.functions, *module.global_variables):
        if value.name == entry:
            value.name = loader.ENTRY
        elif not value.is_declaration:
            value.linkage = llvm.Linkage.internal
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # The loops are short, so unrolling them gains nothing.
    tuning.loop_unrolling = tuning.loop_interleaving = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    needed = {each.name for each in (*module.functions, *module.global_variables) if each.is_declaration}
    if foreign := {name for name in needed - _FROM_THE_SYSTEM if not name.startswith("llvm.")}:
        raise RuntimeError(f"the kernel may not raise or allocate, yet it needs {', '.join(sorted(foreign))}")
    code: bytes = machine.emit_object(module)
    return code


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(object_code())
