import pytest

from modeplan import Activity, Assignment, Link, Mode, Period, Project, Resource, check

PROJECT = Project(
    [
        Activity("a", [Mode("m", 2, {"crew": 2, "cash": 1}), Mode("dear", 2, {"cash": 9})]),
        Activity("b", [Mode("m", 0.3, {"crew": 1})], [Link("a", "SS", 0.1)], release=0.5),
        Activity("c", [Mode("m", 0, {"crew": 9})], [Link("a", "FF", -1)], deadline=20),
    ],
    [Resource("crew", 2, periods=[Period(10, 12, 0)]), Resource("cash", 5, "nonrenewable")],
)
VALID = {"a": ("m", 0, 2), "b": ("m", 2, 2.3), "c": ("m", 1, 1)}


def violations(**changes):
    rows = {**VALID, **changes}
    return check(PROJECT, [Assignment(id, *row) for id, row in rows.items() if row])


def test_touching_activities_and_milestones_overload_nothing():
    assert violations() == []
    assert violations(b=("m", 9.7, 10)) == []


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"b": ("m", 1, 1.3)}, ("capacity", ("a", "b"), "crew", 1)),
        ({"b": ("m", 9.8, 10.1)}, ("capacity", ("b",), "crew", 10)),
        ({"a": ("dear", 0, 2)}, ("budget", ("a",), "cash", None)),
        ({"b": ("m", 2, 2.3000001)}, ("duration", ("b",), None, 2)),
        ({"c": ("m", 0, 0)}, ("link", ("a", "c"), None, 0)),
        ({"c": ("m", 21, 21)}, ("deadline", ("c",), None, 21)),
        ({"a": ("m", -1, 1)}, ("release", ("a",), None, -1)),
        ({"c": None}, ("missing", ("c",), None, None)),
        ({"c": ("other", 1, 1)}, ("unknown mode", ("c",), None, None)),
        ({"d": ("m", 0, 1)}, ("unknown activity", ("d",), None, None)),
    ],
)
def test_each_violation_names_its_activities_resource_and_time(changes, expected):
    assert [(v.kind, v.activities, v.resource, v.time) for v in violations(**changes)] == [expected]


def test_every_violation_is_listed():
    kinds = {v.kind for v in violations(b=("m", 0, 1), c=("m", 30, 30))}
    assert kinds == {"duration", "release", "link", "capacity", "deadline"}
