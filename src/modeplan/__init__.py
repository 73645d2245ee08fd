"""Multi-mode resource-constrained project scheduling, with proofs of how good a schedule is."""

from modeplan.core.calendar import Calendar
from modeplan.core.checker import Violation, check
from modeplan.core.errors import InputError, SolverError
from modeplan.core.project import Activity, Link, Mode, Period, Project, Resource
from modeplan.core.result import Assignment, Result
from modeplan.core.version import VERSION as __version__
from modeplan.formats.reading import read
from modeplan.solving.mip import formulate, formulate_flawed
from modeplan.solving.solve import solve
