"""Energy rows: the work that a resource must do cannot exceed its capacity times the makespan.

Where few modes fit side by side, a dual feasible function rounds the demands so that any set
that fitted still does, and the row counts the capacity that must go to waste.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from modeplan.engine.arrays import Ints
from modeplan.engine.pricing import Prices

_MOST_THRESHOLDS = 30
_ROUNDED_ROWS_PER_RESOURCE = 2


class Rounding(NamedTuple):
    """One of two families of dual feasible functions, for a threshold up to half the capacity.

    The first (Fekete and Schepers 2001) drops demands below the threshold, and gives all the
    capacity to those that leave less than it. The second (Carlier, Clautiaux and Moukrim 2007)
    counts whole multiples of the threshold. With a threshold of 0, nothing is rounded.
    """

    resource: int
    threshold: int = 0
    counts_multiples: bool = False

    def apply(self, demands: Ints, capacity: int) -> tuple[Ints, int]:
        """The new demands and capacity."""
        step = self.threshold
        if not self.counts_multiples:
            kept = np.where(demands < step, 0, demands)
            return np.where(demands > capacity - step, capacity, kept), capacity
        slots = capacity // step
        large = 2 * (slots - (capacity - demands) // step)
        small = np.where(2 * demands == capacity, slots, 2 * (demands // step))
        return np.where(2 * demands > capacity, large, small), 2 * slots


def useful_roundings(prices: Prices) -> list[Rounding]:
    """For each resource, the plain row and those that promise most at these prices."""
    spending = prices.spending()
    rows = []
    for resource, capacity in enumerate(prices.instance.capacities):
        demands = prices.usage[:, resource].astype(np.int64)
        promise = {}
        for rounding in _candidates(resource, demands, capacity):
            rounded, room = rounding.apply(demands, capacity)
            load = prices.duration * rounded / max(1, room)
            promise[rounding] = prices.least_total(load + spending)
        plain = Rounding(resource)
        best = sorted(promise, key=promise.__getitem__, reverse=True)[:_ROUNDED_ROWS_PER_RESOURCE]
        rows += [plain, *(rounding for rounding in best if promise[rounding] > promise[plain])]
    return rows


def _candidates(resource: int, demands: Ints, capacity: int) -> Iterator[Rounding]:
    yield Rounding(resource)
    sizes = np.unique(np.minimum(demands, capacity - demands + 1))
    sizes = sizes[(sizes > 1) & (2 * sizes <= capacity)]
    for threshold in sizes[:: 1 + len(sizes) // _MOST_THRESHOLDS].tolist():
        yield Rounding(resource, threshold)
        yield Rounding(resource, threshold, counts_multiples=True)
    if capacity > 2:
        yield Rounding(resource, capacity // 2, counts_multiples=True)
