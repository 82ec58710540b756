"""Bundled cases and their data."""

import re
import shutil
from pathlib import Path

from hybrid_mdao.common.errors import InputError, suggest

FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def example_path(name: str) -> Path:
    if name not in example_names():
        raise InputError(f"There is no example '{name}'. {suggest(name, example_names())}")
    return FOLDER / f"{name}.yaml"


def example_summary(name: str) -> str:
    """The comment that opens the example."""
    return example_path(name).read_text(encoding="utf-8").splitlines()[0].lstrip("# ")


def write_example(name: str, folder: Path) -> Path:
    """Copy an example, with the data that it names, into `folder`. Returns the new case file."""
    case = example_path(name)
    data = re.findall(r"data/[\w.-]*\w", case.read_text(encoding="utf-8"))
    files = {case.name, *data, "data/NOTICE.md"} if data else {case.name}
    for file in sorted(files):
        if (folder / file).exists() and (folder / file).read_bytes() != (FOLDER / file).read_bytes():
            raise InputError(f"{folder / file} exists and differs from the example's. Choose another folder.")
    for file in files:
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(FOLDER / file, folder / file)
    return folder / case.name
