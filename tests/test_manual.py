"""Runs the README's and the manual's examples. Blocks marked `text` need outside data or tools."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import jsonschema
import pytest

import modeplan
from modeplan.formats import project_file

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python|json)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_examples_run(cli, page):
    shutil.copytree(ROOT / "examples", "examples")
    for language, code in blocks(page):
        if language == "python":
            exec(code, {})
        elif language == "json":
            jsonschema.validate(json.loads(code), json.loads(project_file.schema()))
            assert modeplan.solve(project_file.parse(code, page.name, "")).status == "optimal"
        for program, *arguments in map(shlex.split, code.splitlines() * (language == "sh")):
            if program == "python":
                runpy.run_path(*arguments)
            else:
                outcome = cli(*arguments)
                assert (program, outcome.code) == ("modeplan", 0), outcome.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_published_schema_is_the_codes_own():
    assert (ROOT / "docs/project.schema.json").read_text() == project_file.schema()


def test_the_flaw_is_shown(capsys):
    runpy.run_path(ROOT / "examples/flaw.py")
    flawed, repaired = capsys.readouterr().out.split("With mode")
    assert "makespan 0" in flawed and "runs from 0 to 0" in flawed
    assert "makespan 2" in repaired and "valid" in repaired
