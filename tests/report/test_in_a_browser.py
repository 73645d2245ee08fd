"""Lays the report out in headless Chromium, and measures it there."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import modeplan

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1200,900"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const bars = all('#gantt .bar').map(box), page = document.documentElement;
document.title = JSON.stringify({
  bars: bars.filter(bar => bar.width > 0 && bar.height > 5).length,
  rows: all('#tasks tbody tr').length,
  details: all('#gantt .task > title').length,
  links: all('#gantt .link').length > 0,
  overflows: page.scrollWidth > page.clientWidth,
  collides: Math.max(...all('#gantt .name').map(name => box(name).right))
            > Math.min(...bars.map(bar => bar.left)),
  fetched: performance.getEntriesByType('resource').length,
  injected: 'hacked' in window,
});
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="no Chromium on the PATH")
@pytest.mark.parametrize("size", [10, 300])
def test_the_report_lays_out(tmp_path, size):
    project = modeplan.generate(size)
    name = "<script>hacked=1</script> Étanchéité de la façade côté jardin, deuxième étage "
    tasks = [
        replace(a, name=name[n % 30 :] * (1 + n % 2)) for n, a in enumerate(project.activities)
    ]
    page = tmp_path / "report.html"
    modeplan.write(modeplan.solve(replace(project, activities=tasks), time_limit=1), page)
    # The report forbids all scripts, the probe too.
    page.write_text(re.sub("<meta http-equiv.*", "", page.read_text("utf-8")) + PROBE, "utf-8")
    command = [BROWSER, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    dom = subprocess.run([*command, page.as_uri()], capture_output=True, check=True, timeout=120)
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom.stdout.decode())[1]))
    assert found == {
        "bars": size,
        "rows": size,
        "details": size,
        "links": True,
        "overflows": False,
        "collides": False,
        "fetched": 0,
        "injected": False,
    }
