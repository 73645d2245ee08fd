"""Reads every instance, and compares it with what the psplib package reads."""

import sys
from pathlib import Path

import psplib

import modeplan
import public_sets


def as_we_read(path: Path) -> object:
    project = modeplan.read(path)
    activities = {
        int(activity.id): (
            [
                (m.duration, [m.demands.get(r.id, 0) for r in project.resources])
                for m in activity.modes
            ],
            {int(link.id) for link in activity.predecessors},
        )
        for activity in project.activities
    }
    return [(r.capacity, r.is_renewable) for r in project.resources], activities


def as_psplib_reads(path: Path) -> object:
    instance = psplib.parse(path, "patterson" if path.suffix == ".rcp" else "psplib")
    jobs = dict(list(enumerate(instance.activities, 1))[1:-1])
    activities = {
        number: ([(mode.duration, list(mode.demands)) for mode in job.modes], set[int]())
        for number, job in jobs.items()
    }
    for number, job in jobs.items():
        for successor in job.successors:
            if successor + 1 in jobs:
                activities[successor + 1][1].add(number)
    return [(r.capacity, r.renewable) for r in instance.resources], activities


def main() -> int:
    files = public_sets.instances(public_sets.parser(__doc__).parse_args().folder)
    different = [path for path in files if as_we_read(path) != as_psplib_reads(path)]
    print(*different, f"{len(files) - len(different)} of {len(files)} files agree", sep="\n")
    return int(bool(different) or not files)


if __name__ == "__main__":
    sys.exit(main())
