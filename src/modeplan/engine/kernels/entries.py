"""The kernels that Python calls."""

from modeplan.engine.kernels.annealing import anneal, restart
from modeplan.engine.kernels.packing import heaviest
from modeplan.engine.kernels.repairing import repair, squeeze

__all__ = ["anneal", "heaviest", "repair", "restart", "squeeze"]
