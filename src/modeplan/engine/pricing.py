"""Prices for the resources, by Lagrangian relaxation of the energy rows and the budgets.

They give a bound, and a first choice of modes that packs well, in milliseconds at any size.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from modeplan.analysis.instance import Instance, Option
from modeplan.engine.arrays import Floats, Ints

_ROUNDS = 60
_REPAIR_ROUNDS = 400
_EXACT_WEIGHT = 2**20


class Prices:
    """All arrays run over the options of all activities. Loads are in ticks of makespan."""

    def __init__(self, instance: Instance, critical_path: int) -> None:
        self.instance = instance
        self.options = [option for some in instance.options for option in some]
        counts = list(map(len, instance.options))
        self.first: Ints = np.array([0, *accumulate(counts)][:-1])
        self.owner: Ints = np.repeat(np.arange(instance.size), counts)
        self.duration: Floats = np.array([option.duration for option in self.options], float)
        self.usage = self._table([option.usage for option in self.options])
        self.cost = self._table([option.cost for option in self.options])
        self.budgets: Floats = np.array(instance.budgets, float)
        self._capacities = np.maximum(1, np.array(instance.capacities, float))
        # The last load stands for the critical path, as if all activities shared in it alike.
        path = self.duration * critical_path / max(1, sum(instance.shortest))
        energy = self.duration[:, None] * self.usage / self._capacities
        self.load: Floats = np.column_stack([energy, path])
        self.load_weights, self.budget_weights = self._ascend()

    def spending(self) -> Floats:
        """What each option's costs are worth, in ticks."""
        return self.cost @ self.budget_weights

    def least_total(self, values: Floats) -> float:
        """The sum over the activities of their least value."""
        return float(np.minimum.reduceat(values, self.first).sum())

    def bound(self) -> int:
        """The weighted sum of the energy and budget rows, evaluated in whole numbers."""
        instance = self.instance
        weights = self.load_weights[:-1] / self._capacities
        if not weights.size:
            return 0
        scale = _EXACT_WEIGHT * max([1, *instance.capacities]) * max([1, *instance.budgets])
        per_use = [int(weight * scale) for weight in weights.tolist()]
        per_cost = [int(weight * scale) for weight in self.budget_weights.tolist()]
        needed = sum(
            min(o.duration * _dot(per_use, o.usage) + _dot(per_cost, o.cost) for o in options)
            for options in instance.options
        )
        needed -= _dot(per_cost, instance.budgets)
        per_tick = _dot(per_use, instance.capacities)
        return max(0, -(-needed // per_tick)) if per_tick else 0

    def modes(self) -> list[Option]:
        """The best options at these prices, changed until the budgets hold if that is easy."""
        value = self.load @ self.load_weights + self.spending()
        # Noise splits ties, which would otherwise all fall the same way.
        value *= 1 + 1e-3 * np.random.default_rng(0).random(len(value))
        chosen = np.lexsort((value, self.owner))[self.first]
        pressure = 1 / np.maximum(self._spread(self.cost), 1e-9)
        for _ in range(_REPAIR_ROUNDS):
            over = self.cost[chosen].sum(0) - self.budgets
            if (over <= 0).all():
                break
            current = chosen[self.owner]
            left = np.maximum(0, over + self.cost - self.cost[current])
            gain = (np.maximum(0, over) - left) @ pressure
            loss = np.maximum(0, value - value[current]) + 1e-3 * value.mean() + 1e-9
            best = int((gain / loss).argmax())
            if gain[best] > 0:
                chosen[self.owner[best]] = best
            else:  # Stuck: let the overspent budgets count for more than the others.
                pressure = pressure * np.where(over > 0, 1.5, 1)
                pressure /= pressure.max()
        return [self.options[option] for option in chosen]

    def _ascend(self) -> tuple[Floats, Floats]:
        """Raise the price of what is overused, under a soft choice of modes that hardens."""
        loads = self.load.shape[1]
        columns = np.column_stack([self.load, self.cost])
        typical = max(float(self._spread(self.load).mean()), 1e-3 * float(self.load.mean()), 1e-9)
        weights = np.append(np.ones(loads), typical / np.maximum(self._spread(self.cost), 1e-9) / 2)
        steps, last = np.full(len(weights), 0.3), np.zeros(len(weights))
        for softness in np.geomspace(0.3, 0.02, _ROUNDS) * typical:
            weights[:loads] /= weights[:loads].sum()
            value = columns @ weights
            value -= np.minimum.reduceat(value, self.first)[self.owner]
            share = np.exp(-value / softness)
            totals = share / np.add.reduceat(share, self.first)[self.owner] @ columns
            totals[:loads] -= totals[:loads] @ weights[:loads]
            totals[loads:] -= self.budgets
            direction = np.sign(totals)
            steps = np.minimum(steps * np.where(direction * last < 0, 0.5, 1.2), math.log(1.5))
            weights, last = weights * np.exp(direction * steps), direction
        total = weights[:loads].sum()
        return weights[:loads] / total, weights[loads:] / total

    def _spread(self, table: Floats) -> Floats:
        """For each column, the mean difference between an activity's largest and least."""
        spread = np.maximum.reduceat(table, self.first) - np.minimum.reduceat(table, self.first)
        return np.asarray(spread.mean(0))

    @staticmethod
    def _table(rows: Sequence[tuple[int, ...]]) -> Floats:
        return np.array(rows, float).reshape(len(rows), len(rows[0]))


def _dot(weights: Sequence[int], amounts: Sequence[int]) -> int:
    return sum(map(int.__mul__, weights, amounts))
