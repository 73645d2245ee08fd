"""A link is kept even where one of its ends cannot move, so that time windows seem to imply it."""

import math
import random
from itertools import product

import pytest

import modeplan
from modeplan import Activity, Link, Mode, Project, Resource
from modeplan.analysis.instance import plan_of
from modeplan.analysis.scaling import Scaled
from modeplan.engine.parts import Parts
from modeplan.runtime.tracker import Tracker
from oracle import assert_proved


@pytest.mark.parametrize("method", ["auto", "learning"])
@pytest.mark.parametrize("type", ["FS", "SS", "FF", "SF"])
def test_a_maximum_lag_from_a_pinned_task_holds(type, method):
    for most, release, duration in product(range(5), (0, 2), (1, 2)):
        pinned = Activity("a", [Mode("m", 2, {"crane": 1})], release=2, deadline=4)
        tied = Activity(
            "b", [Mode("m", duration, {"crane": 1})], [Link("a", type, 0, most)], release=release
        )
        project = Project([pinned, tied], [Resource("crane", 1)])
        assert_proved(modeplan.solve(project, method=method, workers=1), project)


def chain_with_waits(seed):
    """Some tasks also wait a long time after one that is far back. Each has a slow way."""
    rng, modes = random.Random(seed), [Mode("slow", 4, {"crew": 1}), Mode("fast", 1, {"crew": 2})]
    activities = [Activity("a0", modes)]
    for n in range(1, 60):
        links, back = [Link(f"a{n - 1}")] * (n % 3 > 0), rng.randint(15, 25)
        if n >= back and rng.random() < 0.3:
            links.append(Link(f"a{n - back}", lag=4 * (back - 1) - rng.randint(0, 8)))
        activities.append(Activity(f"a{n}", modes, links))
    return Project(activities, [Resource("crew", 2)])


@pytest.mark.parametrize("seed", range(6))
def test_what_trails_a_stretch_still_waits_for_what_comes_before_it(seed):
    project = chain_with_waits(seed)
    scaled, tracker = Scaled(project), Tracker(math.inf)
    slow = scaled.instance.chosen([0] * 60)
    tracker.offer(first := plan_of(slow, [scaled.ticks(4 * n) for n in range(60)]))
    assert modeplan.check(project, scaled.schedule(first)) == []
    search = Parts(scaled.instance, tracker, "auto", seed, waits=True).neighbourhood_search(0)
    search.memory.most_movable = 10
    for _ in range(30):
        search.take_turn(0.001)
        assert modeplan.check(project, scaled.schedule(search.plan)) == []
    assert search.plan.makespan < first.makespan
