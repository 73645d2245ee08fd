"""The variables for starts and ends, and the edges that links and durations put between them."""

from modeplan.engine.jit import inner, routine
from modeplan.engine.learning.model import pauses, terms
from modeplan.engine.learning.problem import FIXED, TRAILING, Problem, Scope
from modeplan.engine.learning.state import MAKESPAN, NONE, TRUE, ZERO, Solver
from modeplan.engine.learning.trail import negated


@routine
def create_times(solver: Solver, problem: Problem, scope: Scope) -> bool:
    """False if the links leave some activity no room. A fixed duration needs no second variable."""
    model, last = solver.model, 2 * problem.size
    _narrow_windows(solver, problem, scope)
    for moment in range(last + 1):
        if model.earliest[moment] > model.latest[moment]:
            return False
    terms.new_variable(solver, 0, 0)
    model.variable[last] = terms.new_variable(solver, model.earliest[last], scope.horizon)
    model.offset[last] = model.movable_count = model.involved_count = 0
    for activity in range(problem.size):
        start, end, role = 2 * activity, 2 * activity + 1, scope.role[activity]
        shortest, longest = durations(problem, scope, activity)
        if role == FIXED:
            variable, offset = ZERO, scope.start[activity]
        elif role == TRAILING:
            variable, offset = MAKESPAN, scope.start[activity] - scope.makespan
        else:
            variable = terms.new_variable(solver, model.earliest[start], model.latest[start])
            offset, model.movable[model.movable_count] = 0, activity
            model.movable_count += 1
        model.variable[start], model.offset[start] = variable, offset
        model.variable[end], model.offset[end] = variable, offset + shortest
        can_pause = pauses.can_pause(problem, scope, activity)
        if can_pause and role == FIXED:
            model.offset[end] = pauses.scheduled_end(problem, scope, activity)
        elif can_pause or shortest < longest:
            model.variable[end] = terms.new_variable(solver, model.earliest[end], model.latest[end])
            model.offset[end] = 0
        if role < TRAILING or (
            model.latest[end] > scope.begin and model.earliest[start] < scope.end
        ):
            model.involved[model.involved_count] = activity
            model.involved_count += 1
    solver.trail.times = solver.trail.variables
    return True


@routine
def take_durations(solver: Solver, problem: Problem, scope: Scope, activity: int) -> None:
    """The strongest edge comes first, so that the others find nothing left to do."""
    ladders, start, end = solver.ladders, 2 * activity, 2 * activity + 1
    first, count = terms.options_of(problem, scope, activity)
    for option in range(count):
        solver.model.values[option] = problem.duration[first + option]
    ladder = terms.new_ladder(solver, activity, first, count)
    lowest, top = ladders.first[ladder], ladders.first[ladder + 1] - 1
    for rung in range(top, lowest - 1, -1):
        terms.add_edge(solver, ladders.literal[rung], start, end, ladders.value[rung])
    for rung in range(lowest, lowest if problem.can_pause[activity] else top + 1):
        at_most = negated(ladders.literal[rung + 1]) if rung < top else TRUE
        terms.add_edge(solver, at_most, end, start, -ladders.value[rung])
    ladders.count -= 1


@routine
def follow_links(solver: Solver, problem: Problem, scope: Scope) -> None:
    """The windows excuse no link: moments that share a variable hold theirs only through links."""
    model, link = solver.model, problem.link
    for at in range(0, 3 * problem.first_link[problem.size], 3):
        terms.add_edge(solver, TRUE, link[at], link[at + 1], link[at + 2])
    for activity in range(problem.size):
        if problem.is_last[activity]:
            terms.add_edge(solver, TRUE, 2 * activity + 1, 2 * problem.size, 0)
    for at in range(0, 2 * scope.kept, 2):
        terms.add_edge(solver, TRUE, 2 * scope.kept_order[at] + 1, 2 * scope.kept_order[at + 1], 0)
    for at in range(0, 4 * problem.bent_links, 4):
        pauses.follow_bent_link(solver, problem, scope, at, NONE, TRUE)
    link = problem.mode_link
    for at in range(0, 6 * problem.mode_links, 6):
        first, second = model.chosen[link[at + 4]], model.chosen[link[at + 5]]
        both = terms.new_boolean(solver)
        terms.forbid(solver, first, second, negated(both), TRUE)
        terms.forbid(solver, both, negated(first), TRUE, TRUE)
        terms.forbid(solver, both, negated(second), TRUE, TRUE)
        if link[at + 3] or link[at + 1] & problem.can_pause[link[at + 1] >> 1]:
            pauses.follow_bent_link(solver, problem, scope, at, link[at + 5], both)
        else:
            terms.add_edge(solver, both, link[at], link[at + 1], link[at + 2])
        model.under_modes[at // 6] = both


@inner
def _narrow_windows(solver: Solver, problem: Problem, scope: Scope) -> None:
    """One pass each way. The edges see to whatever cycles of links add."""
    earliest, latest, link = solver.model.earliest, solver.model.latest, problem.link
    last = 2 * problem.size
    earliest[last], latest[last] = scope.shortest, scope.horizon
    for activity in range(problem.size):
        first, final = max(scope.begin, problem.release[activity]), min(scope.end, scope.horizon)
        if scope.role[activity] >= TRAILING:
            first = scope.start[activity]
            final = pauses.scheduled_end(problem, scope, activity)
        if scope.role[activity] == TRAILING:
            origin = first - scope.makespan
            earliest[last] = max(earliest[last], problem.release[activity] - origin)
            first, final = origin + scope.shortest, final + scope.horizon - scope.makespan
        earliest[2 * activity] = earliest[2 * activity + 1] = first
        latest[2 * activity] = latest[2 * activity + 1] = min(final, problem.deadline[activity])
    for position in range(problem.size):
        activity = problem.order[position]
        start, end = 2 * activity, 2 * activity + 1
        for at in range(3 * problem.first_link[activity], 3 * problem.first_link[activity + 1], 3):
            earliest[link[at + 1]] = max(earliest[link[at + 1]], earliest[link[at]] + link[at + 2])
        if problem.can_pause[activity]:
            earliest[end] = pauses.soonest_end(problem, scope, activity, earliest[start])
        else:
            shortest, longest = durations(problem, scope, activity)
            earliest[start] = max(earliest[start], earliest[end] - longest)
            earliest[end] = max(earliest[end], earliest[start] + shortest)
        earliest[last] = max(earliest[last], earliest[end])
    for position in range(problem.size - 1, -1, -1):
        activity = problem.order[position]
        start, end = 2 * activity, 2 * activity + 1
        if problem.can_pause[activity]:
            last_start = pauses.last_start(problem, scope, activity, latest[end])
            latest[start] = min(latest[start], last_start)
        else:
            shortest, longest = durations(problem, scope, activity)
            latest[start] = min(latest[start], latest[end] - shortest)
            latest[end] = min(latest[end], latest[start] + longest)
        for at in range(3 * problem.first_link[activity], 3 * problem.first_link[activity + 1], 3):
            latest[link[at]] = min(latest[link[at]], latest[link[at + 1]] - link[at + 2])
    solver.work += 20 * problem.size + 4 * problem.first_link[problem.size]


@inner
def durations(problem: Problem, scope: Scope, activity: int) -> tuple[int, int]:
    first, count = terms.options_of(problem, scope, activity)
    shortest = longest = problem.duration[first]
    for option in range(first + 1, first + count):
        shortest, longest = (
            min(shortest, problem.duration[option]),
            max(longest, problem.duration[option]),
        )
    return shortest, longest
