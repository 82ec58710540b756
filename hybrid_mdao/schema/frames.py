"""DataFrames in a case. Each is stored as a file, so that the case can be hashed, saved and run again."""

import hashlib
import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from hybrid_mdao import examples
from hybrid_mdao.common.files import atomic_path, cache_folder, write_atomically

COPIES_FOLDER = "inputs"
_PREFIX = "DataFrame-"


def frame_as_csv(frame: pd.DataFrame | pd.Series) -> str:
    """The index becomes a column unless it merely counts the rows."""
    counts_rows = pd.api.types.is_integer_dtype(frame.index) and frame.index.name is None
    return frame.to_csv(index=not counts_rows, lineterminator="\n")


def store_frame(value: Any) -> Any:
    """The path of a CSV file in the cache if `value` is a DataFrame or a Series, else `value`."""
    if not isinstance(value, pd.DataFrame | pd.Series):
        return value
    text = frame_as_csv(value)
    file = cache_folder("tables") / f"{_PREFIX}{hashlib.sha256(text.encode()).hexdigest()[:16]}.csv"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(file, text)
    except OSError as error:
        raise ValueError(
            f"cannot store the table ({error}); set HYBRID_MDAO_CACHE to a writable folder"
        ) from None
    return file


def keep_copy(file: Path, folder: Path) -> Path | None:
    """Copy a file that is ours, and so may not last, into a run's folder; returns its relative path."""
    if file.parent not in (cache_folder("tables").resolve(), (examples.FOLDER / "data").resolve()):
        return None
    kept = Path(COPIES_FOLDER) / file.name
    (folder / kept.parent).mkdir(exist_ok=True)
    if (notice := file.with_name("NOTICE.md")).exists():
        shutil.copyfile(notice, folder / kept.with_name(notice.name))
    with atomic_path(folder / kept) as partial:
        shutil.copyfile(file, partial)
    return kept
