"""The kernels that Python calls."""

from modeplan.engine.kernels.annealing import anneal, restart
from modeplan.engine.kernels.packing import heaviest

__all__ = ["anneal", "heaviest", "restart"]
