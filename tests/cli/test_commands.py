import json
from pathlib import Path

import pytest

import modeplan

FOUNDATION = {
    "version": 1,
    "resources": [
        {"id": "crew", "kind": "renewable", "capacity": 4},
        {"id": "budget", "kind": "nonrenewable", "capacity": 9},
    ],
    "activities": [
        {
            "id": "dig",
            "modes": [
                {"id": "by hand", "duration": 4, "demands": {"crew": 3, "budget": 2}},
                {"id": "excavator", "duration": 1.5, "demands": {"crew": 1, "budget": 6}},
            ],
        },
        {
            "id": "pour",
            "predecessors": ["dig"],
            "modes": [{"id": "only", "duration": 2, "demands": {"crew": 2}}],
        },
    ],
}


@pytest.fixture
def file(saved):
    return saved(json.dumps(FOUNDATION), "foundation.json")


def test_solve_prints_a_result_file_and_nothing_else(cli, file):
    outcome = cli("solve", file, "--json")
    assert (outcome.code, outcome.err) == (0, "")
    expected = {"version": 1, "status": "optimal", "makespan": 3.5, "lower_bound": 3.5}
    assert expected.items() <= outcome.json.items()
    assert outcome.json["schedule"] == [
        {"activity": "dig", "mode": "excavator", "start": 0, "end": 1.5},
        {"activity": "pour", "mode": "only", "start": 1.5, "end": 3.5},
    ]


def test_an_infeasible_project_is_a_result(cli, file):
    outcome = cli("solve", file, "--capacity", "budget=1", "--json")
    assert outcome.code == 1
    assert [outcome.json[key] for key in ("status", "makespan", "schedule")] == [
        *("infeasible", None, None)
    ]


def test_a_saved_result_can_be_checked_and_started_from(cli, file):
    cli("solve", file, "--capacity", "budget=2", "-o", "slow.json")
    assert cli("check", file, "slow.json").code == 0
    assert cli("solve", file, "--start", "slow.json", "--json").json["makespan"] == 3.5
    overloaded = cli("check", file, "slow.json", "--capacity", "crew=2")
    assert overloaded.code == 1 and '"crew" is overloaded from 0 to 4' in overloaded.out
    Path("false.json").write_text(Path("slow.json").read_text().replace('span": 6', 'span": 5'))
    assert cli("check", file, "false.json", "--json").json["violations"][0]["kind"] == "makespan"


def test_info_and_convert(cli, file):
    assert cli("convert", file, "ten.json", "--scale-resources", "10").code == 0
    facts = cli("info", "ten.json", "--json").json
    assert facts["critical_path"] == 3.5
    assert [(r["capacity"], r["least"], r["ample"]) for r in facts["resources"]] == [
        *((40, 20, 30), (9, 2, 6))
    ]
    cli("convert", file, "none.csv", "--drop-renewable")
    assert [resource.id for resource in modeplan.read("none.csv").resources] == ["budget"]
    assert "Critical path" in cli("info", "none.csv").out


def test_tradeoff(cli, file):
    outcome = cli("tradeoff", file, "--resource", "budget", "--json", "-o", "t.svg", "-o", "t.csv")
    assert [(row["limit"], row["makespan"]) for row in outcome.json["levels"]] == [
        *((2, 6), (4, 6), (6, 3.5), (9, 3.5))
    ]
    assert "Proved shortest" in Path("t.svg").read_text() and "current" in Path("t.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.mm"], "missing.mm: cannot read"),
        (["solve", "foundation.json", "-o", "foundation.json"], "that is the input"),
        (["solve", "foundation.json", "-o", "nowhere/r.html"], "folder does not exist"),
        (["solve", "foundation.json", "-o", "r.doc"], "extension picks the format"),
        (["solve", "foundation.json", "--method", "fct-w-wt"], "Did you mean"),
        (["solve", "foundation.json", "--capacity", "crews=3"], 'Did you mean "crew"'),
        (["solve", "foundation.json", "--capacity", "3"], "NAME=N"),
        (["solve", "foundation.json", "--time-limit", "-1"], "above 0"),
        (["solve", "foundation.json", "--holiday", "2027-01-01"], "--start-date"),
        (["solve", "foundation.json", "--relax"], "not a MIP formulation"),
        (["check", "foundation.json", "foundation.json"], '"schedule" is missing'),
        (["generate", "--density", "99"], "density"),
        (["table", "foundation.json"], "not a database"),
    ],
)
def test_bad_input_gives_one_message_and_exit_code_2(cli, file, arguments, message):
    code, out, err = cli(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
