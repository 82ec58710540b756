import os
from pathlib import Path

import openmdao.api as om
import pytest

import hybrid_mdao as hm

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


def solved(case, mode=None, replace=None):
    """The case's Problem, run once."""
    problem = hm.build_problem(case, replace=replace)
    problem.setup(mode=mode)
    problem.run_model()
    return problem


def central_differences(problem, of, name, step):
    """By output, its slope along one input. The model is left where it stood."""
    value, ends = problem.get_val(name).item(), []
    for change in (step, -step, 0):
        problem.set_val(name, value + change)
        problem.run_model()
        ends.append({output: problem.get_val(output).item() for output in of})
    return {output: (ends[0][output] - ends[1][output]) / (2 * step) for output in of}


def assert_totals_match_differences(problem, of, names, rel, share=1e-4):
    totals = problem.compute_totals(of, names)
    for name in names:
        for output, slope in central_differences(problem, of, name, share * problem[name].item()).items():
            smallest = 1e-7 * abs(problem[output].item() / problem[name].item())
            assert totals[output, name].item() == pytest.approx(slope, rel=rel, abs=smallest), (output, name)
