"""The public instances and their published bounds, laid out as docs/benchmarks.md describes."""

import argparse
import math
import random
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from modeplan import Mode, Project, read
from modeplan.study.bounds import Bound, is_result_list, read_bounds

PANELS = ("MMLIB50", "MMLIB100", "MMLIB+")
SUFFIXES = (".mm", ".sm", ".rcp")
_SAMPLES = {"j20": 60, "j30": 60}


class Case(NamedTuple):
    path: Path
    is_fractional: bool = False

    def project(self) -> Project:
        return jittered(read(self.path)) if self.is_fractional else read(self.path)


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("folder", type=Path, help="holds the sets, bounds/ and panels/")
    return arguments


def instances(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES)
    return [path for path in files if not is_result_list(path)]


def panel(folder: Path, name: str, every: int = 1) -> list[Path]:
    """A set with no list in panels/ is sampled evenly."""
    if (listing := folder / "panels" / f"{name}.txt").exists():
        return [folder / line for line in listing.read_text().split()][::every]
    files = instances(folder / name)
    return files[:: every * math.ceil(len(files) / _SAMPLES.get(name, 20))]


def jittered(project: Project) -> Project:
    """Each duration times a factor from 0.9 to 1.1, to three decimals."""
    rng = random.Random(project.name)

    def changed(mode: Mode) -> Mode:
        return Mode(mode.id, round(mode.duration * rng.uniform(0.9, 1.1), 3), mode.demands)

    activities = [replace(a, modes=list(map(changed, a.modes))) for a in project.activities]
    return replace(project, activities=activities)


def published(folder: Path, name: str) -> dict[str, Bound]:
    return read_bounds([folder / "bounds" / f"{name}.csv"])


def best_known(bounds: dict[str, Bound]) -> dict[str, float]:
    return {name: float(bound.upper) for name, bound in bounds.items() if bound.upper}


def contradicts(makespan: float | None, lower_bound: float | None, known: Bound) -> bool:
    """A lower bound of None or infinity claims that there is no schedule."""
    if makespan is not None and (known.infeasible or makespan < (known.lower or 0)):
        return True
    return known.upper is not None and (lower_bound is None or lower_bound > known.upper)
