"""Gives files past each limit to `modeplan info`, under a cap on memory. Needs a Unix."""

import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from modeplan.formats.sheets import workbook

_MEMORY_BYTES, _SECONDS = 2 * 10**9, 30
_SHEET = "xl/worksheets/sheet1.xml"


def project_file(activities: int, modes: int = 1, resources: int = 0, duration: str = "1") -> str:
    ways = ",".join(f'{{"id":"{m}","duration":{duration}}}' for m in range(modes))
    tasks = ",".join(f'{{"id":"{n}","modes":[{ways}]}}' for n in range(activities))
    crews = ",".join(f'{{"id":"{k}","kind":"renewable","capacity":1}}' for k in range(resources))
    return f'{{"version":1,"resources":[{crews}],"activities":[{tasks}]}}'


def task_list(tasks: int) -> str:
    return "ID,Duration\n" + "".join(f"{n},1\n" for n in range(tasks))


def with_rows(rows: bytes, prologue: bytes = b"") -> bytes:
    whole = zipfile.ZipFile(io.BytesIO(workbook.dump({"Tasks": [["ID", "Duration"]]}, [])))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as changed:
        for name in whole.namelist():
            part = whole.read(name).replace(b"</sheetData>", rows + b"</sheetData>")
            changed.writestr(name, prologue * (name == _SHEET) + part)
    return content.getvalue()


def nested_entities() -> bytes:
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    cell = b'<row><c t="inlineStr"><is><t>&e10;</t></is></c></row>'
    return with_rows(cell, f'<!DOCTYPE x [<!ENTITY e0 "many">{levels}]>'.encode())


FILES: dict[str, Callable[[], str | bytes]] = {
    "size.csv": lambda: "x" * 101_000_000,
    "lines.rcp": lambda: "3 1\n" + "\n" * 90_000_000,
    "billion-jobs.rcp": lambda: "1000000000 1\n4\n",
    "billion-jobs.mm": lambda: (
        "jobs (incl. supersource/sink ): 1000000000\n- renewable: 1\n- nonrenewable: 0\n"
        "PRECEDENCE RELATIONS:\nREQUESTS/DURATIONS:\nRESOURCEAVAILABILITIES:\n"
    ),
    "nesting.json": lambda: '{"a":' + "[" * 5_000_000,
    "values.json": lambda: '{"activities":[' + "{}," * 30_000_000 + "{}]}",
    "activities.json": lambda: project_file(1_500_000),
    "activities.csv": lambda: task_list(499_000),
    "rows.csv": lambda: task_list(2_000_000),
    "modes.json": lambda: project_file(1, modes=1_000_000),
    "resources.json": lambda: project_file(1, resources=1_000_000),
    "modes-times-resources.json": lambda: project_file(60_000, resources=1_000),
    "exponent.json": lambda: project_file(1, duration="1e999999999"),
    "digits.json": lambda: project_file(1, duration="9" * 50_000_000),
    "cells.csv": lambda: "ID,Duration\n" + "1," * 40_000_000,
    "cells.xlsx": lambda: with_rows((b"<row>" + b"<c><v>1</v></c>" * 100 + b"</row>") * 60_000),
    "far-row.xlsx": lambda: with_rows(b'<row r="999999999"><c><v>1</v></c></row>'),
    "unpacked.xlsx": lambda: with_rows(b" " * 300_000_000),
    "entities.xlsx": nested_entities,
}


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (_SECONDS, _SECONDS))


def main() -> int:
    print("| File | Exit code | Seconds | Message |\n|---|--:|--:|---|")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name, make in FILES.items():
            content = make()
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
            command, began = [sys.executable, "-m", "modeplan", "info", name], time.monotonic()
            ending = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
            seconds, message = time.monotonic() - began, ending.stderr.strip()[-200:]
            print(f"| {name} | {ending.returncode} | {seconds:.1f} | {message} |", flush=True)
            failures += ending.returncode != 2
            Path(name).unlink()
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
