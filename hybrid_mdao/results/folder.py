"""Claiming the folder that a run writes to, without harming an earlier run."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hybrid_mdao.errors import InputError
from hybrid_mdao.files import write_atomically
from hybrid_mdao.version import FORMAT

CASE_FILE, REPORT_FILE, N2_FILE = "case.yaml", "report.html", "n2.html"
JOURNAL_FILE, _FINGERPRINT_FILE = "checkpoint.jsonl", "checkpoint.json"
_RUN_FILES = ("result.json", "history.sql", CASE_FILE, REPORT_FILE, N2_FILE, JOURNAL_FILE, _FINGERPRINT_FILE)


def default_folder(stem: str, latest: bool) -> Path:
    """The first free one of `<stem>-results`, `<stem>-results-2` and so on; or the latest checkpointed."""
    used = Path(f"{stem}-results")
    for number in count(1):
        folder = Path(f"{stem}-results" + (f"-{number}" if number > 1 else ""))
        if not folder.exists():
            break
        used = folder if has_checkpoint(folder) else used
    return used if latest else folder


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
        if in_folder and not resume and (path.name in _RUN_FILES or path.suffix == ".csv"):
            raise InputError(
                f"The results could replace the input file {path}. Choose another folder with -o."
            )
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
        earlier = [folder / name for name in _RUN_FILES if (folder / name).exists()] + sorted(
            folder.glob("*.csv")
        )
        if earlier and not (resume or overwrite):
            raise InputError(
                f"{folder} already holds {earlier[0].name}. Choose another folder with -o, "
                "continue that run with --resume, or replace it with --overwrite."
            )
        if overwrite:
            _remove_run(folder)
        for unfinished in folder.glob(".partial-*"):
            unfinished.unlink()
        yield
    finally:
        lock.release()


def _remove_run(folder: Path) -> None:
    try:
        stored = json.loads((folder / "result.json").read_bytes())
        tables = [*(f"{name}.csv" for name in stored["tables"]), *stored.get("files", [])]
    except (OSError, ValueError, KeyError, TypeError):
        tables = []
    for name in [*_RUN_FILES, *tables]:
        (folder / Path(name).name).unlink(missing_ok=True)


def keep_fingerprint(folder: Path, fingerprint: dict[str, Any], resume: bool) -> None:
    """Store what the run's answer depends on, by dotted key; on a resume, refuse any change to it."""
    file = folder / _FINGERPRINT_FILE
    if not resume:
        write_atomically(file, json.dumps({"format": FORMAT, "inputs": fingerprint}, indent=2))
        return
    try:
        earlier = json.loads(file.read_bytes())["inputs"]
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{file} is damaged, so the run cannot be resumed. Start again with --overwrite."
        ) from None
    # A key that a later version adds has a default that keeps the old behaviour, so it is no change.
    changes = [
        f"{key} was {value!r:.40}, now {fingerprint.get(key)!r:.40}"
        for key, value in earlier.items()
        if fingerprint.get(key) != value
    ]
    if changes:
        raise InputError(
            f"Cannot resume the run in {folder}, because its inputs have changed: {'; '.join(changes[:5])}. "
            "Undo that, or start a new run in another folder."
        )
