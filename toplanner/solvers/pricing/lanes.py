"""Compares a label with eight others at once. Compilers do not vectorise a scan that may end early,
so the two tests are written in LLVM's own vectors, which it fits to any processor.

Each takes flat arrays and a position, reads LANES entries from there with no check, and returns a
mask with a bit for each entry that passes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import extending, types

from toplanner.problem import Floats
from toplanner.solvers.pricing.inputs import Masks

LANES = 8
Test = Callable[[Floats, Masks, Any, float, np.uint64], np.uint64]


def _test(comparison: str, inverts: bool) -> Test:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def load(number: int, element: Any) -> Any:
            array = context.make_array(signature.args[number])(context, builder, given[number])
            first = builder.gep(array.data, [given[2]])
            return builder.load(
                builder.bitcast(first, ir.VectorType(element, LANES).as_pointer()), align=8
            )

        def spread(value: Any) -> Any:
            vector = ir.Constant(ir.VectorType(value.type, LANES), None)
            for lane in range(LANES):
                vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
            return vector

        word = ir.IntType(64)
        costs, masks = load(0, ir.DoubleType()), load(1, word)
        common = builder.and_(builder.xor(masks, spread(word(-inverts))), spread(given[4]))
        passes = builder.and_(
            builder.fcmp_ordered(comparison, costs, spread(given[3])),
            builder.icmp_unsigned("==", common, spread(word(0))),
        )
        return builder.zext(builder.bitcast(passes, ir.IntType(LANES)), word)

    def typed(_: Any, costs: Any, masks: Any, at: Any, cost: Any, mask: Any) -> Any:
        return types.uint64(costs, masks, types.int64, types.float64, types.uint64), generate

    return cast(Test, extending.intrinsic(typed))


#: The entries with at least that cost, and none of those bits.
at_least_and_without = _test(">=", inverts=False)
#: The entries with at most that cost, and all of those bits.
at_most_and_with = _test("<=", inverts=True)
