"""The N2 diagram of a model, as a file."""

from pathlib import Path

from hybrid_mdao.common import om
from hybrid_mdao.common.files import atomic_path


def save_n2(problem: om.Problem, file: Path) -> None:
    from openmdao.visualization.n2_viewer.n2_viewer import n2

    problem.final_setup()
    with atomic_path(file.absolute()) as partial:
        n2(problem, outfile=str(partial), show_browser=False, display_in_notebook=False)


def is_n2(file: Path) -> bool:
    return file.is_file() and b"n2elements" in file.read_bytes()
