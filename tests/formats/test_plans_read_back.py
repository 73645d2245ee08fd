"""Plans with calendars, progress and outlines, and their schedules, written and read back."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import modeplan
from dated_projects import dated_project
from modeplan import InputError

START = "Start date,2027-03-01\n"


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_projects_are_written_whole_or_refused(tmp_path, suffix):
    path, kept = tmp_path / f"plan{suffix}", 0
    for seed in range(60):
        project = dated_project(seed)
        try:
            modeplan.write(project, path)
        except InputError as error:
            assert suffix != ".json" and "exactly" not in str(error), seed
            continue
        copy, kept = replace(modeplan.read(path), name=""), kept + 1
        assert suffix != ".json" or copy == project, seed
        order = ["makespan", "lateness", "cost", "moves"]
        values = [modeplan.solve(p, objective=order, workers=1).objectives for p in (project, copy)]
        assert values[0] == values[1], seed
    assert kept > 25


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_every_schedule_reads_back_valid(tmp_path, suffix):
    path = tmp_path / f"schedule{suffix}"
    for seed in range(60):
        result = modeplan.solve(project := dated_project(seed), workers=1)
        if result.schedule:
            modeplan.write(result, path)
            modeplan.write(result, tmp_path / "report.html")
            copy = modeplan.read_result(path, project)
            assert not modeplan.check(project, copy) and set(copy.schedule) == set(
                result.schedule
            ), seed


def test_only_what_is_new_needs_version_2(saved, tmp_path):
    def version(text):
        modeplan.write(modeplan.read(saved(START + text)), tmp_path / "plan.json")
        return json.loads((tmp_path / "plan.json").read_text())["version"]

    assert version("Task,Duration,Deadline\nA,1,2027-03-09\n") == 1
    assert version("Task,Duration,Due\nA,1,2027-03-09\n") == 2
    replan = (
        "Status date,2027-03-10\n\nTask,Duration,Predecessors,% complete,Remaining\n"
        "A,3,,100%,\nB,5,A,,2\nC,3,B,,\n"
    )
    assert version(replan) == 2


def test_a_task_moved_by_its_date_follows_its_calendar(cli, saved):
    plan = saved(
        START + "Resource,Limit,Working days\nAna,1,Mon-Thu\n\nTask,Duration,Resources\nA,2,Ana\n"
    )
    cli("solve", plan, "-o", "s.csv")
    edited = saved(
        Path("s.csv").read_text("utf-8-sig").replace("2027-03-01,", "2027-03-04,", 1), "edited.csv"
    )
    (row,) = modeplan.read_result(edited, modeplan.read(plan)).schedule
    assert (row.start, row.end, row.end_at.date()) == (3, 6, date(2027, 3, 8))
