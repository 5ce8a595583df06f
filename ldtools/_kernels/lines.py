"""Lines of 24 floats that stay in vector registers.

The compiler unrolls a loop this short into scalar code, so the vector instructions are asked for
by name. It splits them to suit any processor. Run as plain Python, a line is a NumPy array.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from ldtools._kernels.jit import IS_INTERPRETED

WIDTH = 24
# A vector whose length is no power of two would be taken apart at every branch.
_LANES = 8
_VECTOR, _PARTS = ir.VectorType(ir.DoubleType(), _LANES), WIDTH // _LANES


class _LineType(numba.types.Type):  # type: ignore[misc]
    pass


class _LineModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, line_type: Any) -> None:
        super().__init__(manager, line_type, ir.ArrayType(_VECTOR, _PARTS))


_LINE = _LineType("ldtools_line")
register_model(_LineType)(_LineModel)


def _addresses(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    first = builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())
    return [builder.gep(first, [ir.IntType(32)(part)]) for part in range(_PARTS)]


def _load(_context: Any, array: Any, _start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        addresses = _addresses(context, builder, signature, arguments)
        return cgutils.pack_array(builder, [builder.load(each, align=8) for each in addresses])

    return _LINE(array, numba.int64), generate


def _store(_context: Any, array: Any, _start: Any, _line: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for part, address in enumerate(_addresses(context, builder, signature, arguments)):
            builder.store(builder.extract_value(arguments[2], part), address, align=8)

    return numba.void(array, numba.int64, _LINE), generate


def _filled(_context: Any, _value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        vector = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _LANES)(None))
        return cgutils.pack_array(builder, [vector] * _PARTS)

    return _LINE(numba.float64), generate


def _elementwise(instruction: str) -> Callable[..., Any]:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pairs = zip(*(cgutils.unpack_tuple(builder, line) for line in arguments), strict=True)
        parts = [getattr(builder, instruction)(*pair, flags=["contract"]) for pair in pairs]
        return cgutils.pack_array(builder, parts)

    return lambda _context, _first, _second: (_LINE(_LINE, _LINE), generate)


def _total(_context: Any, _line: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = reduce(builder.fadd, cgutils.unpack_tuple(builder, arguments[0]))
        lanes = [builder.extract_element(vector, ir.IntType(32)(lane)) for lane in range(_LANES)]
        return reduce(builder.fadd, lanes)

    return numba.float64(_LINE), generate


def _either(compiled: Any, interpreted: Any) -> Any:
    return interpreted if IS_INTERPRETED else intrinsic(compiled)


# `load` and `store` take a flat, contiguous array and a start, and check no bounds.
load = _either(_load, lambda array, start: array[start : start + WIDTH].copy())
store = _either(_store, lambda array, start, line: np.copyto(array[start : start + WIDTH], line))
filled = _either(_filled, lambda value: np.full(WIDTH, value))
times = _either(_elementwise("fmul"), np.multiply)
plus = _either(_elementwise("fadd"), np.add)
total = _either(_total, np.sum)
