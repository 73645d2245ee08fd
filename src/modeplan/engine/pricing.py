"""Prices for the options by Lagrangian relaxation, in milliseconds at any size.

They give a first bound and a first choice of modes while the linear relaxation is still at work.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from modeplan.engine.arrays import Floats
from modeplan.engine.options_table import OptionTable

_ROUNDS = 60
_EXACT_WEIGHT = 2**20


class Prices(NamedTuple):
    """What each option is thought to add to the makespan, in ticks."""

    by_duration: Floats
    by_energy: Floats
    by_cost: Floats

    @property
    def total(self) -> Floats:
        return self.by_duration + self.by_energy + self.by_cost


def quick_prices(table: OptionTable, critical_path: int) -> tuple[Prices, int]:
    """The prices, and the bound that they prove."""
    # The last load stands for the critical path, as if all activities shared in it alike.
    path = table.duration * critical_path / max(1, sum(table.instance.shortest))
    load = np.column_stack([table.duration[:, None] * table.shares, path])
    load_weights, budget_weights = _ascend(table, load)
    energy = load[:, :-1] @ load_weights[:-1]
    prices = Prices(path * load_weights[-1], energy, table.cost @ budget_weights)
    return prices, _bound(table, load_weights[:-1], budget_weights)


def _ascend(table: OptionTable, load: Floats) -> tuple[Floats, Floats]:
    """Raise the price of what is overused, under a soft choice of modes that hardens."""
    loads, columns = load.shape[1], np.column_stack([load, table.cost])
    typical = max(float(table.spread(load).mean()), 1e-3 * float(load.mean()), 1e-9)
    weights = np.append(np.ones(loads), typical / np.maximum(table.spread(table.cost), 1e-9) / 2)
    steps, last = np.full(len(weights), 0.3), np.zeros(len(weights))
    for softness in np.geomspace(0.3, 0.02, _ROUNDS) * typical:
        weights[:loads] /= weights[:loads].sum()
        value = columns @ weights
        value -= np.minimum.reduceat(value, table.first)[table.owner]
        share = np.exp(-value / softness)
        totals = share / np.add.reduceat(share, table.first)[table.owner] @ columns
        totals[:loads] -= totals[:loads] @ weights[:loads]
        totals[loads:] -= table.budgets
        direction = np.sign(totals)
        steps = np.minimum(steps * np.where(direction * last < 0, 0.5, 1.2), math.log(1.5))
        weights, last = weights * np.exp(direction * steps), direction
    total = weights[:loads].sum()
    return weights[:loads] / total, weights[loads:] / total


def _bound(table: OptionTable, energy_weights: Floats, budget_weights: Floats) -> int:
    """The weighted sum of the energy and budget rows, evaluated in whole numbers."""
    instance = table.instance
    scale = _EXACT_WEIGHT * max([1, *instance.capacities]) * max([1, *instance.budgets])
    per_use = [
        int(weight * scale / max(1, capacity))
        for weight, capacity in zip(energy_weights.tolist(), instance.capacities, strict=True)
    ]
    per_cost = [int(weight * scale) for weight in budget_weights.tolist()]
    needed = sum(
        min(o.duration * _dot(per_use, o.usage) + _dot(per_cost, o.cost) for o in options)
        for options in instance.options
    )
    needed -= _dot(per_cost, instance.budgets)
    per_tick = _dot(per_use, instance.capacities)
    return max(0, -(-needed // per_tick)) if per_tick else 0


def _dot(weights: Sequence[int], amounts: Sequence[int]) -> int:
    return sum(map(int.__mul__, weights, amounts))
