"""Kernels give the same answers when the internals that speed them up are gone or changed."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from collections import namedtuple
import numba, numpy as np
numba.njit(lambda: 0)()  # numba itself must keep working
{change}
from riskroute.runtime.by_reference import by_reference
from riskroute.runtime.formulas import formula
from riskroute.runtime.jit import inline_kernel, inner_kernel, kernel, lean_kernel
from riskroute.runtime.jit import optional_kernel

State = namedtuple("State", "values factor")
times = formula(lambda a, b: a * b)
scaled = inline_kernel(lambda s, index: times(s.values[index], s.factor))
ends = inner_kernel(lambda s: scaled(s, 0) + scaled(s, len(s.values) - 1))
class Plain(State):
    skips_optional_kernels = True
rare = optional_kernel(lambda: 0)(lambda s, more: s.factor + more)
both = inner_kernel(lambda s: ends(s) + (rare(s, 1) if s.factor > 10 else 0))
@lean_kernel
def outer(state):
    s = by_reference(state)
    return both(s) + len(s.values)
print(kernel(lambda: outer(Plain(np.arange(1, 5), 10)))(), outer(State(np.arange(1, 5), 20)))
"""
CHANGES = {
    "none": "",
    "missing": """
del numba.core.cpu.CPUTargetOptions, numba.core.compiler.CompileResult._reduce
del numba.extending.lower_getattr_generic
sys.modules["numba.core.event"] = sys.modules["riskroute.runtime.inner_code"] = None
""",
    "failing": """
from riskroute.runtime import pointers
pointers.cgutils = None
""",
    "miscalculating": """
from riskroute.runtime import pointers
element = pointers._element
pointers._element = lambda c, b, p, v, index: element(c, b, p, v, index.type(None))
""",
}


@pytest.mark.skipif("NUMBA_DISABLE_JIT" in os.environ, reason="nothing is compiled")
@pytest.mark.parametrize("change", CHANGES)
def test_every_kind_of_kernel_works(change, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT.format(change=CHANGES[change]))
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, env=env
    )
    assert done.stdout == "54 125\n", done.stderr  # 10 * (1 + 4) + 4, and 20 * (1 + 4) + 21 + 4
    assert ("slower with this numba" in done.stderr) == (change != "none")
