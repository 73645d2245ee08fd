"""What each part of the default solver contributes: the panels again, with that part off."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any
from unittest.mock import patch

import public_sets
from modeplan.engine import search
from modeplan.engine.constraint_model import ConstraintModel
from modeplan.engine.guide import Guide
from modeplan.engine.prover import Climber
from modeplan.engine.proving import Outcome
from modeplan.engine.run import warm_up
from modeplan.engine.team import Team
from public_sets import Case
from runs import HEADINGS, figures, found_by, run_modeplan, time_to_proof

SWITCHES: dict[str, AbstractContextManager[Any]] = {
    "Nothing": nullcontext(),
    "Linear program": patch.object(Guide, "relax"),
    "Cuts and rounded demands": patch.object(Guide, "tighten"),
    "Sets of overlapping modes": patch.object(Guide, "learn_combinations"),
    "Relaxation with whole modes": patch.object(Climber, "relax", return_value=Outcome()),
    "Annealing, once there is a schedule": patch.object(search, "_SHARES", (1.0, 1.0)),
    "Repair": patch.object(search, "can_repair", return_value=False),
    "Both searches": patch.object(Team, "_kernels", return_value=None),
    "Horizons from below": patch.object(Climber, "_next_horizon", return_value=None),
    "Closing attempts": patch.object(Team, "_is_closable", return_value=False),
    "The row of prices": patch.object(ConstraintModel, "bound_by_prices"),
    "CP-SAT": patch.object(Team, "_take_turns"),
}
FRACTIONAL_SWITCHES: dict[str, AbstractContextManager[Any]] = {
    "Nothing": nullcontext(),
    "Orders of pairs": patch.object(ConstraintModel, "order_pairs"),
}


def main() -> None:
    arguments = public_sets.parser(__doc__)
    arguments.add_argument("--time-limit", type=float, default=2)
    arguments.add_argument("--panels", nargs="+", default=public_sets.PANELS)
    arguments.add_argument("--fractional", action="store_true", help="the parts for fine times")
    options = arguments.parse_args()
    switches = FRACTIONAL_SWITCHES if options.fractional else SWITCHES
    paths, best = [], {}
    for panel in options.panels:
        paths += public_sets.panel(options.folder, panel)
        best |= public_sets.best_known(public_sets.published(options.folder, panel))
    warm_up()
    runs: dict[str, dict[str, Any]] = {part: {} for part in switches}
    for path in paths:  # The parts take turns, so that a slow spell hits them all alike.
        case = Case(path, options.fractional)
        for part, switch in switches.items():
            with switch:
                runs[part][path.name] = run_modeplan(case, options.time_limit, 0)
    best = public_sets.best_known(found_by(runs)) if options.fractional else best
    print(f"| Switched off | {HEADINGS} | Time to proof |\n|---|--:|--:|--:|--:|--:|")
    for part, own in runs.items():
        print(f"| {part} | {figures(own, best)} | {time_to_proof(own, runs['Nothing'])} |")


if __name__ == "__main__":
    main()
