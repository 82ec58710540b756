"""Going on from a stored search, also when this release cannot replay it."""

from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.common.notes import warn
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.journal import Journal
from hybrid_mdao.readers.case_file import load_case
from hybrid_mdao.results.folder import (
    JOURNAL_FILE,
    has_checkpoint,
    read_checkpoint,
    require_same_inputs,
    write_checkpoint,
)
from hybrid_mdao.schema.base import Case


def prepare_checkpoint(
    folder: Path, inputs: dict[str, Any], revision: int, driver: SearchDriver, resume: bool
) -> None:
    """Point the driver at the folder's journal, or at the best design of one that is out of date."""
    driver.options["checkpoint"] = folder / JOURNAL_FILE
    if not resume:
        write_checkpoint(folder, inputs, revision)
        return
    stored = read_checkpoint(folder)
    require_same_inputs(folder, stored, inputs)
    start = stored.get("start")
    if stored.get("revision", 0) != revision:
        start = _best_point(folder, driver) or start
        warn(
            f"The run was started by hybrid-mdao {stored.get('version')}, whose model or search has since "
            "been corrected, so its steps cannot be replayed. The search goes on from "
            f"{'its best' if start else 'the first'} design, and counts its evaluations anew."
        )
        # In this order, a run that is killed in between loses nothing and trusts no old value.
        write_checkpoint(folder, inputs, stored.get("revision", 0), start)
        set_journal_aside(folder, stored)
        write_checkpoint(folder, inputs, revision, start)
    driver.earlier_best = None if start is None else np.array(start)


def with_stored_driver(case: Case, folder: Path) -> Case:
    """A case that names no driver goes on with the one that it started with, whatever the default is now."""
    if not case.search or case.search.driver or not has_checkpoint(folder):
        return case
    name = read_checkpoint(folder)["inputs"].get("optimize.driver.name")
    return load_case(case, {"optimize.driver": {"name": name}}) if name else case


def set_journal_aside(folder: Path, stored: dict[str, Any]) -> None:
    if (journal := folder / JOURNAL_FILE).exists():
        journal.replace(folder / f"checkpoint-{stored.get('revision', 0)}.jsonl")


def _best_point(folder: Path, driver: SearchDriver) -> list[float] | None:
    with closing(Journal(folder / JOURNAL_FILE)) as journal:
        best = min(
            (found for found in journal.evaluations() if not found.error), key=driver.rank, default=None
        )
    return best.point.tolist() if best else None
