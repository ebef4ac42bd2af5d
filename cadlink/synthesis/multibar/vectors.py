"""Compiled: add a multiple of one short row to another, in vector instructions.

Numba unrolls a loop of fixed length and leaves it scalar, which took half of the fit's time.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def row_adder(width: int) -> Any:
    """A function `(to, factor, row)` that does to[:width] += factor * row[:width]."""
    vector, index = ir.VectorType(ir.DoubleType(), width), ir.IntType(32)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        to, row = (
            builder.bitcast(
                context.make_array(signature.args[k])(context, builder, values[k]).data,
                vector.as_pointer(),
            )
            for k in (0, 2)
        )
        first = builder.insert_element(vector(None), values[1], index(0))
        factors = builder.shuffle_vector(first, first, ir.VectorType(index, width)(None))
        product = builder.fmul(factors, builder.load(row, align=8), flags=["contract"])
        total = builder.fadd(builder.load(to, align=8), product, flags=["contract"])
        builder.store(total, to, align=8)
        return context.get_dummy_value()

    @intrinsic
    def add(_: Any, to: Any, factor: Any, row: Any) -> Any:
        if all(each.layout == "C" and each.dtype == types.float64 for each in (to, row)):
            return types.void(to, types.float64, row), generate
        return None

    return add
