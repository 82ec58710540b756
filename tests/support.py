import os
from pathlib import Path

import openmdao.api as om

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
MANUAL = [ROOT / "README.md", ROOT / "cases/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def environment():
    """Makes a child process import this checkout."""
    return {**os.environ, "PYTHONPATH": str(ROOT)}


def run_alone(system, **inputs):
    """A Problem that holds just this component or group, run once."""
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("part", system, promotes=["*"])
    problem.setup()
    for name, value in inputs.items():
        problem.set_val(name, value)
    problem.run_model()
    return problem
