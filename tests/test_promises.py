"""What users rely on: names, signatures and flags, and the files that they have stored."""

import inspect
import re
import shutil
import sqlite3
from contextlib import closing

import pytest
import typer

import modeplan
from modeplan.cli.main import app
from modeplan.formulations.formulation import Formulation


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return f"{name}{inspect.Signature(bare)}"


def interface():
    for name in modeplan.__all__:
        value = getattr(modeplan, name)
        is_error = isinstance(value, type) and issubclass(value, Exception)
        yield f"{name}: {value.__base__.__name__}" if is_error else signature(name, value)
    for owner, names in (
        (modeplan.Project, "activity resource with_capacities renewables nonrenewables"),
        (modeplan.Activity, "label"),
        (modeplan.Calendar, "dates date_of time_of"),
        (modeplan.Result, "gap to_frame figure"),
        (Formulation, "size model variables lp_bound to_mps schedule"),
    ):
        for name in names.split():
            member, path = getattr(owner, name), f"{owner.__name__}.{name}"
            yield signature(path, member) if inspect.isfunction(member) else path
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield f"modeplan {name} {' '.join(parameter.opts)} = {parameter.default}"


def test_the_interface_is_as_pinned(root):
    """Add lines for what is new. Change one only so that existing calls keep working."""
    assert list(interface()) == (root / "tests/data/interface.txt").read_text().splitlines()


def test_the_manual_covers_the_interface(root):
    manual = "".join(page.read_text("utf-8") for page in (root / "docs").glob("*.md"))
    flags = re.findall(r"--[\w-]+", " ".join(interface()))
    assert [word for word in [*modeplan.__all__, *flags] if word not in manual] == []


def test_version_1_files_open(cli, root):
    folder = shutil.copytree(root / "tests/data/version1", "copy")
    project = modeplan.read(f"{folder}/project.json")
    assert (len(project.activities), len(project.resources[0].periods)) == (15, 1)
    for name in ("result.json", "schedule.csv"):
        result = modeplan.read_result(f"{folder}/{name}", project)
        assert result.makespan == 26 and modeplan.check(project, result.schedule) == []
    rows = cli("table", f"{folder}/study.sqlite", "--json").json
    assert {(row["method"], row["runs"], row["opt"]) for row in rows} == {
        *(("auto", 2, 2), ("fct-w-tw", 2, 2))
    }


def test_a_version_1_study_resumes(cli, root):
    shutil.copy(root / "tests/data/version1/study.sqlite", "s.db")
    files = [root / "tests/data" / name for name in ("small.mm", "small.rcp")]
    outcome = cli("bench", *files, "--method", "auto", "fct-w-tw", "--store", "s.db")
    assert "0 to run, 4 stored" in outcome.err


def test_newer_files_are_refused(cli, root, saved):
    shutil.copy(root / "tests/data/version1/study.sqlite", "s.db")
    with closing(sqlite3.connect("s.db")) as database:
        database.execute("PRAGMA user_version = 2")
    assert "upgrade modeplan" in cli("table", "s.db").err
    with pytest.raises(modeplan.InputError, match="upgrade modeplan"):
        modeplan.read_result(saved('{"version": 2}', "r.json"))
