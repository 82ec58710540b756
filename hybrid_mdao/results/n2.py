"""The N2 diagram of a model, as a file."""

from pathlib import Path

import openmdao.api as om

from hybrid_mdao.common.files import atomic_path


def save_n2(problem: om.Problem, file: Path) -> None:
    problem.final_setup()
    with atomic_path(file.absolute()) as partial:
        om.n2(problem, outfile=str(partial), show_browser=False, display_in_notebook=False)


def is_n2(file: Path) -> bool:
    return file.is_file() and b"n2elements" in file.read_bytes()
