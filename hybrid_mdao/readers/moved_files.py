"""The paths in a stored case, which must hold when the project, or only the run's folder, is moved."""

import os
import re
from pathlib import Path, PurePosixPath
from typing import Any

from hybrid_mdao.common.notes import assume, warn

_COMMENT = "# Paths are relative to this folder. A file that is missing is sought from where it was: "
_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:[/\\]")
_MARKS_OF_A_RUN = ("result.json", "checkpoint.json")
_LEVELS_SEARCHED = 4


def path_from(folder: Path, file: Path) -> Path:
    """Relative, unless the two share nothing but a drive and so cannot be moved together."""
    folder = folder.resolve()
    shares_a_folder = folder.parts[:2] == file.parts[:2]
    return Path(os.path.relpath(file, folder)) if shares_a_folder else file


def folder_comment(folder: Path) -> str:
    return _COMMENT + " ".join(folder.resolve().as_posix().splitlines()) + "\n"


def with_moved_files_found(data: Any, text: str, case_file: Path) -> Any:
    """The keys of a stored case, with the present path of each file that is not where the case says."""
    folder = case_file.resolve().parent
    former = re.search(f"(?m)^{re.escape(_COMMENT)}(.+)$", text)
    if not (former or any((folder / name).is_file() for name in _MARKS_OF_A_RUN)):
        return data

    def found(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: item if key == "name" else found(item) for key, item in value.items()}
        if isinstance(value, list):
            return [found(item) for item in value]
        if not isinstance(value, str) or not re.search(r"[/\\]", value) or _is_file(folder / value):
            return value
        if _ABSOLUTE.match(value):
            return _near(folder, value) or value
        if former and _is_file(left_behind := os.path.normpath(Path(former[1], value))):
            assume(f"The run's folder has been moved without {left_behind}, which is read where it is.")
            return left_behind
        return value

    return found(data)


def _is_file(path: Path | str) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path.is_file fails on a text that cannot be a path.)


def _near(folder: Path, absolute: str) -> str | None:
    """Release 1.0.0 stored absolute paths. The file with the longest same ending near the folder is taken."""
    parts = PurePosixPath(absolute.replace("\\", "/")).parts[1:]
    for first in range(len(parts)):
        for base in [folder, *folder.parents][:_LEVELS_SEARCHED]:
            if _is_file(file := base.joinpath(*parts[first:])):
                warn(f"There is no {absolute}, so {file} is read in its place.")
                return str(file)
    return None
