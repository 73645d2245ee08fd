"""Spreadsheets and project files with calendars, progress, outlines, people and objectives."""

import json
from datetime import datetime
from fractions import Fraction
from pathlib import Path

import pytest

import modeplan
from dated_projects import dated_project
from modeplan import InputError
from modeplan.core.derive import with_links_passed_down

START = "Start date,2027-03-01\n"
REPLAN = (
    "Status date,2027-03-10\n\nTask,Duration,Predecessors,% complete,Remaining\n"
    "A,3,,100%,\nB,5,A,,2\nC,3,B,,\n"
)


@pytest.fixture
def solved(saved):
    def solve(text, start=START, reading=None, **options):
        project = modeplan.read(saved(start + text), **reading or {})
        return modeplan.solve(project, **options)

    return solve


def rows_of(result):
    return {row.activity: row for row in result.schedule}


@pytest.mark.parametrize(
    ("text", "makespan", "finish"),
    [
        (
            "Resource,Limit,Days off\nPotter,1,2027-03-03\n\nTask,Duration,Resources\nA,5,Potter\n",
            6,
            "03-08T17",
        ),
        (
            "Resource,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\nA,6,Ana\n",
            7,
            "03-09T17",
        ),
        (
            "Name,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\nA,6,Ana\n",
            7,
            "03-09T17",
        ),
        (
            "\nResource,Working days\nAna,Mon-Sat\n\nTask,Duration,Resources\nA,6,Ana\n",
            5,
            "03-06T17",
        ),
        (
            "Resource,Limit,Days off\nAna,1,2027-03-02 to 2027-03-04; 2027-03-08\n\n"
            "Task,Duration,Resources\nA,3,Ana\n",
            7,
            "03-09T17",
        ),
        (REPLAN, 12, "03-16T17"),
        ("Resource,Limit\nPickers,3\n\nTask,Work,Resources\nPick,6 days,Pickers\n", 2, "03-02T17"),
        (
            "Resource,Limit\nPickers,3\n\nTask,Duration,Work,Resources\nA,1,,\nB,,6,Pickers[2]\n",
            3,
            "03-03T17",
        ),
        ("Task,Duration,Resources\nA,3,Ana or Bo\nB,3,Ana or Bo\nC,3,Ana\n", 6, "03-08T17"),
        (
            "Resource,Limit\nAna or Bo,1\n\nTask,Duration,Resources\nA,3,Ana or Bo\n"
            "B,3,Ana or Bo\n",
            6,
            "03-08T17",
        ),
        ("Task,Duration,Predecessors\nPour,5,\nCure,2 edays,Pour\nBuild,1,Cure\n", 6, "03-08T17"),
        ("Task,Duration,Predecessors\nPour,4,\nBuild,1,Pour+3ed\n", 6, "03-08T17"),
        ("Task,Duration,Calendar\nFire,6,24 hours\n", 2, "03-03T08"),
        ("Task,Duration,Calendar\nWatch,7,Mon-Sun\n", 5, "03-07T17"),
        ("Working hours,09:00-15:00\n\nTask,Duration\nA,9 hrs\n", Fraction(3, 2), "03-02T12"),
        (
            "Resource,Limit,From,To\nCrew,1\nCrew,3,2027-03-03,2027-03-04\n\n"
            "Task,Duration,Resources\nA,2,Crew\nB,2,Crew\nC,2,Crew[2]\n",
            4,
            "03-04T17",
        ),
    ],
)
def test_the_right_values(solved, text, makespan, finish):
    result = solved(text)
    assert (result.status, result.makespan) == ("optimal", makespan)
    assert result.finish_at == datetime.fromisoformat(f"2027-{finish}:00")


@pytest.mark.parametrize(
    ("kind", "day", "start"),
    [
        ("As Soon As Possible", "", 2),
        ("Start No Earlier Than", "2027-03-05", 4),
        ("Must Start On", "2027-03-08", 5),
        ("Finish No Earlier Than", "2027-03-09", 5),
        ("Must Finish On", "2027-03-10", 6),
        ("SNLT", "2027-03-03", 2),
        ("Finish No Later Than", "2027-03-04", 2),
        ("As Late As Possible", "", 8),
        ("Pinned", "2027-03-04 13:00", Fraction(7, 2)),
    ],
)
def test_each_kind_of_constraint(solved, kind, day, start):
    headings = "Task,Duration,Predecessors,Constraint type,Constraint date"
    result = solved(f"{headings}\nA,2\nB,2,A,{kind},{day}\nC,10\n")
    assert (rows_of(result)["B"].start, result.makespan, result.doubts) == (start, 10, ())


@pytest.mark.parametrize(
    ("links", "makespan"),
    [
        (("", "S SS+1"), 7),
        (("X FF+3", ""), 9),
        (("X SF+8", ""), 8),
        (("X", ""), 11),
        (("", "S"), 11),
    ],
)
def test_links_of_every_type_at_a_summary(solved, links, makespan):
    text = (
        "ID,Task,Duration,Predecessors,Outline Level,Resources\nS,S,,{},1\n"
        "A,A,2,,2,Ana\nB,B,3,,2,Ana\nX,X,6,{},1\n"
    )
    result = solved(text.format(*links))
    assert (result.status, result.makespan) == ("optimal", makespan)
    assert [summary.id for summary in result.project.summaries] == ["S"]


def test_what_has_happened_is_fact_and_work_under_way_goes_first(solved):
    result = solved(
        "Status date,2027-03-08\n\n"
        "Task,Duration,Predecessors,Resources,Actual start,Actual finish,Remaining\n"
        "A,4,,Ana,2027-03-01,2027-03-04,\nB,3,A,Ana,2027-03-02,,2\nC,3,,Ana,2027-03-03,,1\n"
        "Urgent,1,,Ana,,,\nLong,9,Urgent,,,,\n"
    )
    rows = rows_of(result)
    assert [rows[id].start for id in "ABC"] == [0, 1, 2] and rows["A"].end == 4
    assert (rows["Urgent"].start, result.makespan, result.status) == (8, 18, "optimal")


OFFERS = (
    "Resource,Limit,Rate\nAna,1,100\nBo,1,300\n\nTask,Duration,Resources,Due,Weight,Cost,Start\n"
    "A,2,Ana or Bo,2027-03-02,1,50,2027-03-03\nB,3,Ana or Bo,2027-03-03,5,,2027-03-08\n"
)


@pytest.mark.parametrize(
    ("options", "values", "makespan"),
    [
        ({"objective": "cost"}, [550], 5),
        ({"objective": ["makespan", "cost"]}, [3, 950], 3),
        ({"objective": "cost", "finish_by": "2027-03-04"}, [950], 3),
        ({"objective": ["cost", "lateness"]}, [550, 3], 5),
        ({"objective": ["lateness", "cost"]}, [0, 950], 3),
        ({"objective": "moves"}, [0], 8),
    ],
)
def test_objectives_alone_and_in_order(solved, options, values, makespan):
    result = solved(OFFERS, **options)
    assert [(each.value, each.bound) for each in result.objectives] == [(n, n) for n in values]
    assert (result.status, result.makespan) == ("optimal", makespan) and result.lower_bound <= 3


def test_cost_against_the_finish(cli, saved):
    levels = cli("tradeoff", saved(START + OFFERS), "--json", "-o", "curve.png").json["levels"]
    assert [(each["limit"], each["objective"]["value"]) for each in levels] == [
        (3, 950),
        (4, 950),
        (5, 550),
    ]
    assert {each["status"] for each in levels} == {"optimal"}


def test_a_larger_limit_allows_a_larger_crew(saved):
    project = modeplan.read(
        saved("Resource,Limit\nPickers,3\n\nTask,Work,Resources\nPick,12,Pickers\n")
    )
    levels = modeplan.tradeoff(project, "Pickers", levels=[2, 3, 6])
    assert [result.makespan for _, result in levels] == [6, 4, 2]
    with pytest.raises(InputError, match=r'"Pick".* 101 modes, past the limit of 100'):
        project.with_capacities({"Pickers": 101})


def test_ignoring_resources_keeps_their_calendars(cli, saved):
    plan = saved(
        START + "Resource,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\nA,6,Ana\n"
        "B,2,Ana\n"
    )
    result = cli("solve", plan, "--ignore-resources", "--json", "-o", "r.json", "-o", "r.html").json
    assert (result["status"], result["makespan"], result["finish_at"]) == (
        "optimal",
        7,
        "2027-03-09T17:00",
    )
    assert cli("check", plan, "r.json", "--ignore-resources").code == 0
    assert "overloaded from 2027-03-01T08:00" in cli("check", plan, "r.json").out


def test_an_earlier_schedule_is_the_baseline_of_a_replan(cli, saved):
    text = (
        "Resource,Limit,Days off\nAna,1,{}\n\nTask,Duration,Predecessors,Resources\n"
        "A,2,,Ana\nB,2,A,\nC,1,,\n"
    )
    cli("solve", saved(START + text.format("")), "-o", "old.json")
    plan = saved(START + text.format("2027-03-01"))
    assert "--objective moves" in cli("solve", plan, "--start", "old.json").err
    outcome = cli("solve", plan, "--start", "old.json", "--objective", "moves", "-o", "new.json")
    assert "Moved: 2 of 3 tasks, by 2 days in all. The end is 1 day later" in outcome.out
    assert [line.split("  ")[-1].strip() for line in outcome.out.splitlines()[2:4]] == [
        "time off",
        "A",
    ]
    rows = json.loads(Path("new.json").read_text())["schedule"]
    assert [row["moved_by"] for row in rows] == [1, 1, 0]


def test_a_column_that_names_a_resource_stays_that_resource(saved):
    text = "Resource,Kind,Limit\nCost,budget,9\nWork,crew,2\n\nTask,Duration,Cost,Work\nA,1,4,2\n"
    (mode,) = modeplan.read(saved(text)).activities[0].modes
    assert (dict(mode.demands), mode.cost) == ({"Cost": 4, "Work": 2}, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Resource,Limit,Working days\nAna,1,Mon-Tue\nBo,1,Wed-Fri\n\n"
            "Task,Duration,Resources\nMeet,1,Ana;Bo\n",
            'row 7: "Meet": the calendars of "Ana" and "Bo" never overlap',
        ),
        (
            "Task,Duration,Actual start,Actual finish\nA,1,2027-03-05,2027-03-03\n",
            '"A": its actual finish, 2027-03-03, is before its actual start, 2027-03-05',
        ),
        (
            "Task,Duration,% complete,Remaining\nA,3,100%,2\n",
            '"A" is 100% complete, but 2 remaining',
        ),
        ("Task,Duration,% complete\nA,3,120%\n", "more than all of the task"),
        (
            "Task,Duration,Constraint type,Constraint date\nA,3,MSO,\nB,1,MSO,2027-03-02\n",
            '"A": "start on" needs a date',
        ),
        ("Task,Duration,Constraint type\nA,3,Soonish\nB,1,ALAP\n", "no type of constraint"),
        (
            "Resource,Limit,Days off\nAna,1,2027-03-05 to 2027-03-02\n\nTask,Duration\nA,1\n",
            "ends before it starts",
        ),
        ("Working hours,9-5\n\nTask,Duration\nA,1\n", "could end the same day or the next"),
    ],
)
def test_contradictions_are_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        modeplan.read(saved(START + text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Task,Duration,% complete\nA,3,50%\n", "Add --status-date"),
        ("Task,Duration,Calendar\nA,3,Night Shift\n", '"Night Shift" are not in the file'),
        ("Task,Duration,Due\nA,3,2027-03-05\n", "With no start date"),
        (
            "Resource,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\nA,6,Ana\n",
            "With no start date",
        ),
        ("Task,Duration,Cost\nA,3,5\nB,3,tbd\n", "Such cells were left out"),
        ("Task,Work,Resources\nA,6,Pickers\n", "one was taken to do all"),
        ('Task,Duration,Resources\nA,6,"Ana, Bo or Cy"\n', "between each of them"),
    ],
)
def test_what_cannot_be_kept_is_a_doubt(saved, text, doubt):
    (only,) = modeplan.read(saved(text)).doubts
    assert doubt in only


@pytest.mark.parametrize(
    ("text", "options", "cause", "cure"),
    [
        (
            "Task,Duration,Predecessors,Constraint type,Constraint date\nA,4\n"
            "B,1,A,Must Start On,2027-03-03\n",
            {},
            '"B" cannot start before 4 (2027-03-05)',
            'move the "start on" date of "B" to 4 (2027-03-05)',
        ),
        (
            "Resource,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\n"
            "A,3,Ana\nB,2,Ana\n",
            {"finish_by": "2027-03-05"},
            "the limit of 1 on Ana and the project's deadline at 2027-03-05",
            "move the project's deadline to 2027-03-08T17:00",
        ),
    ],
)
def test_dates_that_cannot_be_kept_are_explained(solved, text, options, cause, cure):
    result = solved(text, **options)
    why, remedy = modeplan.explain(result.project)
    assert result.status == "infeasible" and cause in why and cure in remedy


def test_a_formulation_refuses_each_feature_by_name(solved):
    for text, options, name in (
        (REPLAN, {}, "progress"),
        ("Task,Duration,Calendar\nA,3,Mon-Sat\n", {}, "calendars"),
        ("Task,Duration,Constraint type\nA,3,ALAP\n", {}, "constraints"),
        (OFFERS, {"objective": "cost"}, "the objective cost"),
        (OFFERS, {"finish_by": 9}, "a date to finish by"),
        (OFFERS, {"ignore_resources": True}, "--ignore-resources"),
    ):
        with pytest.raises(InputError, match=f"fct-w-tw cannot express.* {name}"):
            solved(text, method="fct-w-tw", **options)
    assert solved(OFFERS, method="fct-w-tw").makespan == 3


def test_passing_a_summarys_links_down_changes_no_optimum():
    passed = 0
    for seed in range(80):
        project = dated_project(
            seed, 5, ["outline", "constraints", "maxima", *["calendars", "progress"][: seed % 3]]
        )
        flat = with_links_passed_down(project)
        passed += flat.activities != project.activities
        assert len({modeplan.solve(p, workers=1).makespan for p in (project, flat)}) == 1, seed
    assert passed > 40
