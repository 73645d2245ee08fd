import json
import os
import signal
from pathlib import Path
from typing import NamedTuple

import pytest

import browsing
from modeplan.cli.main import run
from modeplan.engine.run import warm_up

ROOT = Path(__file__).parent.parent


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        return Outcome(run(list(map(str, arguments))), *capsys.readouterr())

    return invoke


@pytest.fixture
def saved(tmp_path):
    def save(content, name="plan.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session", autouse=True)
def heeds_ctrl_c():
    """A shell starts background jobs deaf to it, and the tests of Ctrl-C would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    warm_up()


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def studio():
    return ROOT / "examples" / "studio.csv"


@pytest.fixture(scope="session")
def benchmarks():
    folder = ROOT.parent / "shared" / "benchmarks"
    if not folder.is_dir():
        pytest.skip("the public benchmark instances are not beside the project")
    return folder


@pytest.fixture(scope="module")
def browser():
    if browsing.CHROMIUM is None:
        (pytest.fail if os.environ.get("NEEDS_CHROMIUM") else pytest.skip)(
            "no Chromium on the PATH"
        )
    with browsing.launched() as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    """A script's error, a breach of the content policy or a request to elsewhere fails the test."""
    faults, context = [], browser.new_context(viewport=browsing.LAPTOP)
    page = context.new_page()
    page.set_default_timeout(90_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda note: faults.extend([note.text] * ("Policy" in note.text)))
    ours = ("http://127.0.0.1:", "blob:", "file:")
    page.on("request", lambda sent: faults.extend([sent.url] * (not sent.url.startswith(ours))))
    yield page
    context.close()
    assert faults == []
