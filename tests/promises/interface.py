"""The public interface as the code has it. Run as a module, this adds what is new to the pins."""

import dataclasses
import inspect
import re
import runpy
from pathlib import Path

import openmdao.api as om
import typer

import hybrid_mdao as hm
from hybrid_mdao.cli.commands import app
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.drivers.base import Progress
from hybrid_mdao.drivers.evaluator import Evaluation
from hybrid_mdao.drivers.space import Space
from hybrid_mdao.examples import example_names
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.results.comparison import Comparison
from hybrid_mdao.schema.cases import CASES
from hybrid_mdao.studies.driver_choice import DRIVERS
from tests.support import ROOT

PINS = Path(__file__).with_name("interface.txt")
# The members that the manual names; a dataclass also promises its fields.
MEMBERS = {
    hm.SearchDriver: "search evaluate rank is_feasible stop_on_budget evaluations_left seconds_left",
    hm.WakeModel: "deficit deficit_combination added_turbulence rotor_points",
    hm.Wake: "radius_squared",
    hm.parts.WindRose: "from_weibull split",
}
# What users are handed, but never make.
RETURNED = {
    Comparison: "runs summary convergence folder plot",
    Evaluation: "point objective value violation error",
    Progress: "evaluations best share_done",
    Space: "lower upper integer size snap from_unit to_unit",
}


def arguments(function):
    """Each as `name`, with `@place` if it may be given by position, and `!` if it is required."""
    for place, given in enumerate(inspect.signature(function).parameters.values()):
        if given.kind in (given.POSITIONAL_OR_KEYWORD, given.KEYWORD_ONLY) and given.name != "self":
            by_position = given.kind == given.POSITIONAL_OR_KEYWORD
            yield given.name + f"@{place}" * by_position + "!" * (given.default is given.empty)


def options(kind):
    """Those that the class adds to SearchDriver's, or to those of its base in OpenMDAO."""
    bases = kind.__mro__[1:]
    base = next(base for base in bases if base is hm.SearchDriver or base.__module__.startswith("openmdao"))
    # Past the class's own constructor, which may ask for data or for a package that is not installed.
    made = object.__new__(kind)
    base.__init__(made)
    return [name for name in made.options if name not in base().options]


def described(name, thing):
    if inspect.isroutine(thing):
        yield name, list(arguments(thing))
    elif inspect.isclass(thing) and not issubclass(thing, Exception):
        has_options = issubclass(thing, (hm.SearchDriver, om.Group, om.ExplicitComponent))
        yield name, [*arguments(thing), *(options(thing) if has_options else [])]
        if dataclasses.is_dataclass(thing):
            yield f"{name} fields", [field.name for field in dataclasses.fields(thing)]
        for member in MEMBERS.get(thing, "").split():
            yield from described(f"{name}.{member}", getattr(thing, member))
    else:
        yield name, []


def python_names():
    for prefix, module in {"hm": hm, "hm.parts": hm.parts, "hm.plots": hm.plots}.items():
        for name in module.__all__:
            yield from described(f"{prefix}.{name}", getattr(module, name))
    for kind, members in RETURNED.items():
        known = [*dir(kind), *(field.name for field in dataclasses.fields(kind))]
        yield kind.__name__, [member for member in members.split() if member in known]


def driver_state():
    """What a search may read on its driver."""
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("bowl", om.ExecComp("f = x**2"), promotes=["*"])
    problem.model.add_design_var("x", lower=-1, upper=1)
    problem.model.add_objective("f")
    problem.driver = hm.RandomSearchDriver(max_evaluations=1)
    problem.setup()
    problem.run_driver()
    members = ["space", "start", "best", "evaluations", "status"]
    yield "hm.SearchDriver state", [member for member in members if hasattr(problem.driver, member)]


def wake_models():
    for name, model in WAKE_MODELS.items():
        if model.__module__.startswith("hybrid_mdao."):
            yield f"wake {name}", [field.name for field in dataclasses.fields(model)]


def commands():
    program = typer.main.get_command(app)
    for name, command in {"": program, **program.commands}.items():
        words = [word + "!" * given.required for given in command.params for word in given.opts]
        yield f"hybrid-mdao {name}".strip(), words


def case_keys():
    keys_of = runpy.run_path(str(ROOT / "docs/generate.py"))["keys_of"]
    for study in CASES:
        for key, default, meaning in keys_of(CASES[study]):
            block, _, last = f"{study}.{key}".rpartition(".")
            choices = [f"{last}={word}" for word in re.findall(r"`(\w+)`", meaning.partition("One of")[2])]
            yield f"case {block}", [last + "!" * (default == "required"), *choices]


def slots_and_variables():
    """From the generated page, which another test holds to the code."""
    page = (ROOT / "docs/components.md").read_text(encoding="utf-8")
    for slot, studies in re.findall(r"(?m)^\| `(\w+)` \|.*\| (.*) \|$", page):
        yield from ((f"slots {study}", [slot]) for study in studies.split(", "))
    for name, text in re.findall(r"(?s)### `(\w+)`(.*?)(?=###|\Z)", page):
        for side, listed in re.findall(r"- (In|Out)puts: (.*)", text):
            variables = re.findall(r"`(\w+)`(?: (\[.*?\]))?", listed)
            yield f"hm.parts.{name} {side.lower()}puts", [variable + unit for variable, unit in variables]


def current():
    """A set of (name, part), with an empty part for the name itself."""
    lists = {"examples": example_names(), "drivers": list(DRIVERS)}
    lists["quantities"] = [
        f"{name}[{entry.unit_in('money').replace(' ', '_')}]" for name, entry in GLOSSARY.items()
    ]
    entries = [*python_names(), *driver_state(), *wake_models(), *commands(), *case_keys(), *lists.items()]
    entries += slots_and_variables()
    return {(name, part) for name, parts in entries for part in ["", *parts]}


def pinned():
    lines = [line.partition(":") for line in PINS.read_text(encoding="utf-8").splitlines()]
    return {(name, part) for name, _, parts in lines for part in ["", *parts.split()]}


if __name__ == "__main__":
    lines = {}
    for name, part in sorted(current() | pinned()):
        lines[name] = f"{lines.get(name, name + ':')} {part}".rstrip()
    PINS.write_text("\n".join(lines.values()) + "\n", encoding="utf-8")
