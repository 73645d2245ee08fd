"""The CP-SAT model. Without its cumulative constraints it is the relaxation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from modeplan.analysis.instance import Instance, Option
from modeplan.analysis.windows import time_windows
from modeplan.engine.energy import Rounding

_LARGEST_ROW_TOTAL = 2**60
_weighted_sum = cp_model.LinearExpr.weighted_sum


class ConstraintModel:
    """Minimises the makespan over the schedules that end from `bound` to `horizon`."""

    def __init__(self, instance: Instance, bound: int, horizon: int) -> None:
        self.instance, self.horizon = instance, horizon
        self.model = model = cp_model.CpModel()
        self.makespan = model.new_int_var(bound, horizon, "")
        self.picks = [self._choose_one(options) for options in instance.options]
        self.starts, self.durations, self.ends = [], [], []
        for activity, window in enumerate(time_windows(instance, horizon)):
            start = model.new_int_var(window.earliest_start, window.latest_start, "")
            duration = self._picked(activity, [o.duration for o in instance.options[activity]])
            if isinstance(duration, int):
                end = start + duration
            else:
                end = model.new_int_var(window.earliest_end, window.latest_end, "")
                model.add(end == start + duration)
            self.starts.append(start)
            self.durations.append(duration)
            self.ends.append(end)
        self._follow_links()
        self._respect_budgets()
        model.minimize(self.makespan)

    def bound_by_energy(self, roundings: Sequence[Rounding]) -> None:
        options = [option for some in self.instance.options for option in some]
        for rounding in roundings:
            demands = np.array([option.usage[rounding.resource] for option in options], np.int64)
            demands, room = rounding.apply(demands, self.instance.capacities[rounding.resource])
            energy = [o.duration * n for o, n in zip(options, demands.tolist(), strict=True)]
            if sum(energy) + room * self.horizon < _LARGEST_ROW_TOTAL:
                self.model.add(self._total(energy) <= room * self.makespan)

    def respect_renewables(self) -> None:
        model, instance = self.model, self.instance
        intervals = [
            model.new_interval_var(*times, "")
            for times in zip(self.starts, self.durations, self.ends, strict=True)
        ]
        for resource, capacity in enumerate(instance.capacities):
            holders = [
                (intervals[activity], self._picked(activity, usage))
                for activity, options in enumerate(instance.options)
                if any(usage := [option.usage[resource] for option in options])
            ]
            holders += [
                (model.new_fixed_size_interval_var(start, end - start, ""), amount)
                for away, start, end, amount in instance.outages
                if away == resource and start < min(end, self.horizon)
            ]
            model.add_cumulative([held for held, _ in holders], [n for _, n in holders], capacity)

    def read(self, values: Sequence[int]) -> tuple[list[Option], list[int]]:
        """The modes and starts in a solution, given as the value of each variable."""
        chosen = [
            next((o for o, pick in zip(some, picks, strict=False) if values[pick.index]), some[0])
            for some, picks in zip(self.instance.options, self.picks, strict=True)
        ]
        return chosen, [values[start.index] for start in self.starts]

    def _choose_one(self, options: Sequence[Option]) -> list[Any]:
        if len(options) == 1:
            return []
        picks = [self.model.new_bool_var("") for _ in options]
        self.model.add_exactly_one(picks)
        return picks

    def _picked(self, activity: int, values: list[int]) -> Any:
        """The value that belongs to the activity's mode: a variable, unless all are equal."""
        least = min(values)
        if least == max(values):
            return least
        domain = cp_model.Domain.from_values(sorted(set(values)))
        variable = self.model.new_int_var_from_domain(domain, "")
        extra = _weighted_sum(self.picks[activity], [value - least for value in values])
        self.model.add(variable == least + extra)
        return variable

    def _total(self, values: list[int]) -> Any:
        """The sum of the chosen options' values, given those of all options."""
        fixed, picks, extras, first = 0, [], [], 0
        for options, some in zip(self.instance.options, self.picks, strict=True):
            own = values[first : first + len(options)]
            least, first = min(own), first + len(options)
            fixed += least
            picks += some
            extras += [value - least for value in own[: len(some)]]
        return fixed + _weighted_sum(picks, extras)

    def _follow_links(self) -> None:
        for arc in self.instance.arcs:
            source = (self.ends if arc.from_end else self.starts)[arc.before]
            target = (self.ends if arc.to_end else self.starts)[arc.after]
            self.model.add(target >= source + arc.lag)
        for end, arcs in zip(self.ends, self.instance.outgoing, strict=True):
            if not any(arc.separates for arc in arcs):
                self.model.add(end <= self.makespan)

    def _respect_budgets(self) -> None:
        for budget, limit in enumerate(self.instance.budgets):
            costs = [option.cost[budget] for some in self.instance.options for option in some]
            self.model.add(self._total(costs) <= limit)
