"""Two steps on sixteen numbers at once, since numba leaves loops this short several times slower.

Each is written plainly, which runs without the JIT, and again as LLVM's portable vector code.
Rows are contiguous and in single precision. Only their first `LANES` numbers are used, unchecked.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from riskroute.runtime.formulas import Amount

LANES = 16


def keep_higher(out: Any, best: Any, gain: Any, rates: Any, amount: Amount, fee: Amount) -> None:
    new = gain[:LANES] - (rates * np.float32(amount) + np.float32(fee))
    out[:LANES] = np.maximum(best[:LANES], new)


def any_higher(best: Any, gain: Any, rates: Any, amount: Amount, fee: Amount) -> bool:
    return bool(np.any(gain - (rates * np.float32(amount) + np.float32(fee)) > best))


def _address(context: Any, builder: Any, kind: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, row).data
    return builder.bitcast(data, ir.VectorType(ir.FloatType(), LANES).as_pointer())


def _compare(context: Any, builder: Any, kinds: Any, values: Any) -> tuple[Any, Any, Any]:
    """Which lanes are higher, the new numbers and the old."""
    vector, index = ir.VectorType(ir.FloatType(), LANES), ir.IntType(32)

    def spread(kind: Any, number: Any) -> Any:
        single = context.cast(builder, number, kind, types.float32)
        first = builder.insert_element(vector(None), single, index(0))
        return builder.shuffle_vector(first, vector(None), ir.VectorType(index, LANES)(None))

    best, gain, rates = (
        builder.load(_address(context, builder, kind, row), align=4)
        for kind, row in zip(kinds[:3], values[:3], strict=True)
    )
    amount, fee = map(spread, kinds[3:], values[3:])
    new = builder.fsub(gain, builder.fadd(builder.fmul(rates, amount), fee))
    return builder.fcmp_ordered(">", new, best), new, best


@intrinsic
def _keep_higher(_: Any, out: Any, best: Any, gain: Any, rates: Any, amount: Any, fee: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, values: Any) -> None:
        higher = builder.select(*_compare(context, builder, call.args[1:], values[1:]))
        builder.store(higher, _address(context, builder, call.args[0], values[0]), align=4)

    return types.void(out, best, gain, rates, amount, fee), build


@intrinsic
def _any_higher(_: Any, best: Any, gain: Any, rates: Any, amount: Any, fee: Any) -> Any:
    def build(context: Any, builder: Any, call: Any, values: Any) -> Any:
        bits = builder.bitcast(_compare(context, builder, call.args, values)[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(best, gain, rates, amount, fee), build


def _merge(plain: Any, vector: Any) -> None:
    options: Any = {"forceinline": True, "_nrt": False}
    overload(plain, jit_options=options, strict=False)(lambda *_: vector)


_keep: Any = _keep_higher
_any: Any = _any_higher
_merge(keep_higher, lambda o, b, g, r, a, f: _keep(o, b, g, r, a, f))
_merge(any_higher, lambda b, g, r, a, f: _any(b, g, r, a, f))
