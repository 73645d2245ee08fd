"""Opens a file of any known format."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from modeplan.core.errors import InputError, located
from modeplan.core.numbers import NumberLike
from modeplan.core.project import Project
from modeplan.core.result import Result
from modeplan.formats import patterson, project_file, psplib, result_file
from modeplan.formats.files import PathLike, decode, read_bytes

_TEXT_FORMATS = {".json": project_file, ".mm": psplib, ".sm": psplib, ".rcp": patterson}
PROJECT_SUFFIXES = (*_TEXT_FORMATS,)


def read(path: PathLike) -> Project:
    data, source, notices = read_bytes(path), str(path), []
    text = decode(data, source, notices)
    reader = next((r for r in _TEXT_FORMATS.values() if r.recognises(text)), None)
    return reader.parse(text, source, Path(path).stem)
