"""Each limit refuses by name. benchmarks/limits.py times that at the true sizes."""

import json
import re

import pytest

import modeplan
from modeplan.core import limits


@pytest.mark.parametrize(
    ("limit", "name", "message"),
    [
        ("FILE_BYTES", "examples/studio.csv", "larger than the limit"),
        ("UNPACKED_WORKBOOK_BYTES", "examples/studio.xlsx", "unpacks to more than the limit"),
        ("TEXT_LINES", "tests/data/small.mm", "more lines than the limit of 1"),
        ("JSON_VALUES", "tests/data/version1/project.json", "more values than the limit of 1"),
        ("SHEET_CELLS", "examples/studio.csv", "more cells than the limit of 1"),
        ("SHEET_CELLS", "examples/studio.xlsx", "more cells than the limit of 1"),
        ("SHEET_ROWS", "examples/studio.csv", "more rows than the limit of 1"),
        ("SHEET_ROWS", "examples/studio.xlsx", "more rows than the limit of 1"),
        ("ACTIVITIES", "examples/studio.csv", "more than 1 tasks"),
        ("ACTIVITIES", "tests/data/small.mm", "jobs is past the limit"),
        ("ACTIVITIES", "tests/data/small.rcp", "can be at most 3"),
        ("MODES_PER_ACTIVITY", "examples/studio.csv", "Mode entries are past the limit of 1"),
        ("RESOURCES", "examples/studio.csv", "Resource entries are past the limit of 1"),
        ("MODES_TIMES_RESOURCES", "examples/studio.csv", "resources is past the limit of 1"),
    ],
)
def test_past_a_limit(root, monkeypatch, limit, name, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(modeplan.InputError, match=f"^{re.escape(str(root / name))}.*{message}"):
        modeplan.read(root / name)


def test_a_long_list_in_a_project_file_is_refused_where_it_stands(saved):
    modes = [{"id": str(n), "duration": 1} for n in range(limits.MODES_PER_ACTIVITY + 1)]
    path = saved(json.dumps({"version": 1, "activities": [{"id": "a", "modes": modes}]}), "p.json")
    with pytest.raises(modeplan.InputError, match=r"\[0\].modes: more entries than .* 1,000"):
        modeplan.read(path)
