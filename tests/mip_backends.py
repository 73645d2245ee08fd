"""The MIP back ends that can be tested on this machine."""

from contextlib import suppress

import pytest


def _gurobi_starts():
    try:
        import gurobipy
    except ImportError:
        return False
    with suppress(gurobipy.GurobiError), gurobipy.Env(params={"OutputFlag": 0}):
        return True
    return False


HAS_GUROBI = _gurobi_starts()
USABLE_BACKENDS = ["scip", "highs"] + ["gurobi"] * HAS_GUROBI
needs_gurobi = pytest.mark.skipif(not HAS_GUROBI, reason="Gurobi cannot be started")
every_backend = pytest.mark.parametrize(
    "backend", ["scip", "highs", pytest.param("gurobi", marks=needs_gurobi)]
)
