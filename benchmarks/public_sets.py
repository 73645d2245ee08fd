"""The public instances and their published bounds, laid out as docs/benchmarks.md describes."""

import argparse
import random
from dataclasses import replace
from pathlib import Path

from modeplan import Mode, Project
from modeplan.study.bounds import Bound, is_result_list, read_bounds

PANELS = ("MMLIB50", "MMLIB100", "MMLIB+")
SUFFIXES = (".mm", ".sm", ".rcp")


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("folder", type=Path, help="holds the sets, bounds/ and panels/")
    return arguments


def instances(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES)
    return [path for path in files if not is_result_list(path)]


def panel(folder: Path, name: str) -> list[Path]:
    return [folder / line for line in (folder / "panels" / f"{name}.txt").read_text().split()]


def jittered(project: Project) -> Project:
    """Each duration times a factor from 0.9 to 1.1, to three decimals."""
    rng = random.Random(project.name)

    def changed(mode: Mode) -> Mode:
        return Mode(mode.id, round(mode.duration * rng.uniform(0.9, 1.1), 3), mode.demands)

    activities = [replace(a, modes=list(map(changed, a.modes))) for a in project.activities]
    return replace(project, activities=activities)


def published(folder: Path, name: str) -> dict[str, Bound]:
    return read_bounds([folder / "bounds" / f"{name}.csv"])


def contradicts(makespan: float | None, lower_bound: float | None, known: Bound) -> bool:
    """A lower bound of None claims that there is no schedule."""
    if makespan is not None and (known.infeasible or makespan < (known.lower or 0)):
        return True
    return known.upper is not None and (lower_bound is None or lower_bound > known.upper)
