"""Example 1 of Sayah (2023): without mode consistency, the start-end model schedules nothing.

Two activities follow each other. Each takes 1 or 2 and needs the only worker, so the shortest
makespan is 2. The flawed model may start an activity in one mode and end it in the other. No
duration constraint then applies to it, and the project "ends" at 0.
"""

from ortools.math_opt.python import mathopt

import modeplan
from modeplan import Activity, Mode, Project, Resource

modes = [Mode("fast", 1, {"worker": 1}), Mode("slow", 2, {"worker": 1})]
project = Project([Activity("1", modes), Activity("2", modes, ["1"])], [Resource("worker", 1)])

for title, formulation in [
    ("Without mode consistency", modeplan.formulate_flawed(project)),
    ("With mode consistency (SEE)", modeplan.formulate(project, "see")),
]:
    solution = mathopt.solve(formulation.model, mathopt.SolverType.GSCIP)
    print(f"{title}: makespan {abs(solution.objective_value()):g}")
    violations = modeplan.check(project, formulation.schedule(solution, exact=False))
    for verdict in violations or ["the schedule is valid"]:
        print(f"  checker: {verdict}")
