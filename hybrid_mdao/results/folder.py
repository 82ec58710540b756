"""Claiming the folder that a run writes to, without harming an earlier run."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hybrid_mdao.common.errors import InputError, RunError
from hybrid_mdao.common.files import write_atomically
from hybrid_mdao.common.version import FORMAT, __version__
from hybrid_mdao.schema.frames import COPIES_FOLDER

CASE_FILE, REPORT_FILE, N2_FILE = "case.yaml", "report.html", "n2.html"
JOURNAL_FILE, _FINGERPRINT_FILE = "checkpoint.jsonl", "checkpoint.json"
WORKBOOK_FILE, SWEEP_FILE = "cash_flows.xlsx", "sweep.csv"
_RUN_FILES = (
    *("result.json", "history.sql", CASE_FILE, REPORT_FILE),
    *(N2_FILE, WORKBOOK_FILE, JOURNAL_FILE, _FINGERPRINT_FILE),
)
_REPLACED_FOLDER = ".replaced"
_TABLE_SUFFIXES = (".csv", ".geojson")


def default_folder(stem: str, latest: bool, checkpointed: bool) -> Path:
    """The first free one of `<stem>-results`, `<stem>-results-2` and so on; or the latest of this kind.

    The kinds are kept apart so that replacing an evaluation never costs a search.
    """
    used = None
    for number in count(1):
        folder = Path(f"{stem}-results" + (f"-{number}" if number > 1 else ""))
        if not folder.exists():
            break
        used = folder if has_checkpoint(folder) == checkpointed else used
    return used if latest and used else folder


def has_checkpoint(folder: Path) -> bool:
    return (folder / _FINGERPRINT_FILE).exists()


@contextmanager
def claimed(folder: Path, resume: bool, overwrite: bool, inputs: list[Path]) -> Iterator[None]:
    """Hold `folder` against other runs, once it is clear that nothing in it would be lost."""
    if resume and overwrite:
        raise InputError("--resume keeps the earlier run and --overwrite replaces it. Give only one of them.")
    if resume and not has_checkpoint(folder):
        raise InputError(f"{folder} holds no run to resume. Name its folder with -o, or leave out --resume.")
    for path in inputs:
        in_folder = path.resolve().parent == folder.resolve()
        if in_folder and not resume and (path.name in _RUN_FILES or path.suffix in _TABLE_SUFFIXES):
            raise InputError(
                f"The results could replace the input file {path}. Choose another folder with -o."
            )
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock", timeout=0)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is writing to {folder}. Wait for it, or choose another folder with -o."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder} ({error.strerror}). Choose another folder with -o."
        ) from None
    try:
        earlier = [folder / name for name in _RUN_FILES if (folder / name).exists()]
        earlier += sorted(file for file in folder.iterdir() if file.suffix in _TABLE_SUFFIXES)
        if earlier and not (resume or overwrite):
            go_on = "continue that run with --resume, " if has_checkpoint(folder) else ""
            raise InputError(
                f"{folder} already holds {earlier[0].name}. Choose another folder with -o, "
                f"{go_on}or replace it with --overwrite."
            )
        for unfinished in folder.glob(".partial-*"):
            unfinished.unlink()
        with _set_aside(folder) if overwrite else nullcontext():
            try:
                yield
            except InputError:
                # Nothing was computed, and the files would stand in the way of the corrected run.
                if not resume and not _has_results(folder):
                    remove_run(folder)
                raise
    finally:
        lock.release()
        if is_new and {file.name for file in folder.glob("*")} <= {".lock", COPIES_FOLDER}:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _set_aside(folder: Path) -> Iterator[None]:
    """Take the earlier run out of the way. It comes back unless the new one has something to keep."""
    aside = folder / _REPLACED_FOLDER
    shutil.rmtree(aside, ignore_errors=True)
    aside.mkdir()
    for file in _files_of_run(folder):
        try:
            file.replace(aside / file.name)
        except PermissionError:  # Windows moves no file that a program has open.
            _bring_back(aside)
            aside.rmdir()
            raise InputError(
                f"{file} cannot be replaced; another program, such as Excel, may have it open. "
                "Close it, or choose another folder with -o. The earlier run is unchanged."
            ) from None
    try:
        yield
    except BaseException as error:
        if isinstance(error, InputError | RunError) or not _has_results(folder):
            remove_run(folder)
            _bring_back(aside)
        raise
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _bring_back(aside: Path) -> None:
    for file in list(aside.iterdir()):
        file.replace(aside.parent / file.name)


def _has_results(folder: Path) -> bool:
    journal = folder / JOURNAL_FILE
    return journal.exists() and journal.stat().st_size > 0


def remove_run(folder: Path) -> None:
    for file in _files_of_run(folder):
        file.unlink()


def _files_of_run(folder: Path) -> set[Path]:
    try:
        stored = json.loads((folder / "result.json").read_bytes())
        tables = [*(f"{name}.csv" for name in stored["tables"]), *stored.get("files", [])]
    except (OSError, ValueError, KeyError, TypeError):
        tables = []
    return {file for name in [*_RUN_FILES, *tables] if (file := folder / Path(name).name).is_file()}


def write_checkpoint(
    folder: Path, fingerprint: dict[str, Any], revision: int, start: list[float] | None = None
) -> None:
    """Store what the run's answer depends on, by dotted key, and any point that it goes on from."""
    stored = {
        "format": FORMAT,
        "version": __version__,
        "revision": revision,
        "start": start,
        "inputs": fingerprint,
    }
    write_atomically(folder / _FINGERPRINT_FILE, json.dumps(stored, indent=2))


def read_checkpoint(folder: Path) -> dict[str, Any]:
    file = folder / _FINGERPRINT_FILE
    try:
        stored = json.loads(file.read_bytes())
        return stored | {"inputs": dict(stored["inputs"])}
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{file} is damaged, so the run cannot be resumed. Start again with --overwrite."
        ) from None


def require_same_inputs(folder: Path, stored: dict[str, Any], fingerprint: dict[str, Any]) -> None:
    earlier = stored["inputs"]
    # A key that a later version adds has a default that keeps the old behaviour, so it is no change.
    keys = earlier | fingerprint if stored.get("version") == __version__ else earlier

    def shown(values: dict[str, Any], key: str) -> str:
        if key in values:
            return f"{values[key]!r:.40}"
        return "set" if any(other.startswith(f"{key}.") for other in values) else "absent"

    changes = [
        f"{key} was {shown(earlier, key)}, now {shown(fingerprint, key)}"
        for key in keys
        if key not in earlier or key not in fingerprint or earlier[key] != fingerprint[key]
    ]
    if changes:
        raise InputError(
            f"Cannot resume the run in {folder}, because its inputs have changed: {'; '.join(changes[:5])}. "
            "Undo that, or start a new run in another folder."
        )
