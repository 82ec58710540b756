"""The page of slots and components, read from models that are set up."""

import inspect

import numpy as np
import openmdao.api as om
import pandas as pd

import hybrid_mdao as hm
from hybrid_mdao.glossary import find_quantity
from hybrid_mdao.groups.base import PlantGroup, promoted_variables

CABLE = pd.DataFrame(
    {
        "voltage_kv": [33],
        "section_mm2": 240,
        "current_a": 380,
        "resistance_ohm_per_km": 0.125,
        "cost_per_m": 95,
    }
)
# Between them, these cases hold every public component. Each study's first case gives its slots.
CASES = [
    ("sizing", {"generators.NAME": {"profile": 1, "capex": 1e6}, "design.NAME_size": 1, "optimize": None}),
    ("codesign", {"battery.ageing": {"cycles": 6000, "years": 15}, "battery.operation": "replay"}),
    ("wind-layout", {}),
    ("hybrid-layout", {}),
    ("floating-wind", {}),
    ("wave-array", {}),
    ("land-mix", {}),
    ("sizing", {"battery.ageing": "hydesign", "finance.energy_uncertainty": 0.05}),
    ("data-centre", {"battery.operation": "replay"}),
    ("greenfield", {"battery.operation": "replay", "site.dwellings.flicker": {}, "cables": {"types": CABLE}}),
    ("sizing", {"battery": {"ageing": "none", "operation": "replay"}}),
]


def models() -> list[tuple[str, om.Group]]:
    problems = [hm.build_problem(hm.load_case(example, settings)) for example, settings in CASES]
    return [(problem.study.case.study, problem.setup().model) for problem in problems]


def slot_rows(built: list[tuple[str, om.Group]]) -> list[str]:
    studies_of: dict[tuple[str, tuple[str, ...]], dict[str, None]] = {}
    for study, model in built:
        for group in model.system_iter(typ=PlantGroup):
            for slot, outputs in group.slots.items():
                studies_of.setdefault((slot, outputs), {})[study] = None
    return [
        f"| `{slot}` | {', '.join(f'`{name}`' for name in outputs)} | {', '.join(studies)} |"
        for (slot, outputs), studies in studies_of.items()
    ]


def variables(component: om.ExplicitComponent, kind: str) -> str:
    """Each as `name` [unit]. Money has no unit in OpenMDAO, so the unit is the glossary's."""
    entries = []
    for name, meta in promoted_variables(component, kind).items():
        quantity = find_quantity(name)
        unit = quantity.unit_in("currency") if quantity else meta["units"]
        entries.append(f"`{name}`" + (f" [{unit}]" if unit else ""))
    return ", ".join(entries) or "none"


def component_page() -> list[str]:
    built = models()
    found = {}
    for component in [part for _, model in built for part in model.system_iter()] + parts_wired_by_hand():
        found.setdefault(type(component), component)
    lines = [
        "# Components",
        "",
        "`NAME` stands for the name of one of the case's generators. The [glossary](glossary.md) has each "
        "meaning.",
        "",
        "## Slots",
        "",
        "`hm.build_problem(case, replace={slot: factory})` puts [your own component](extending.md) in a "
        "slot.",
        "",
        "| Slot | Must give | Studies |",
        "|---|---|---|",
        *slot_rows(built),
        "",
        "## Public components",
        "",
        "They are in `hm.parts`. Some inputs and outputs depend on the options; these are those of a usual "
        "case.",
    ]
    usual_options = set(om.ExplicitComponent().options)
    for name in hm.parts.__all__:
        kind = getattr(hm.parts, name)
        if inspect.isclass(kind) and issubclass(kind, om.ExplicitComponent):
            component = found[kind]
            options = ", ".join(f"`{option}`" for option in component.options if option not in usual_options)
            lines += ["", f"### `{name}`", "", " ".join(inspect.getdoc(kind).split("\n\n")[0].split()), ""]
            lines += [f"- Options: {options or 'none'}"]
            lines += [f"- {side.title()}s: {variables(component, side)}" for side in ("input", "output")]
    return lines


def parts_wired_by_hand() -> list[om.ExplicitComponent]:
    """The components that no bundled case uses."""
    parts, square = hm.parts, [[0, 0], [3000, 0], [3000, 3000], [0, 3000]]
    weather = parts.load_weather(hm.load_case("sizing").site)
    layout = {"n_turbines": 16, "region": parts.load_region({"boundary": square}), "min_spacing": 300.0}
    farm = {
        "n_turbines": 16,
        "turbine": parts.load_turbine({"rotor_diameter": 120, "hub_height": 100, "rated_power": 3.5}),
    }
    steady_wind = np.full(3, 270.0), np.full(3, 9.0)
    components = [
        parts.GridLayout(**layout),
        parts.BoundaryGridLayout(**layout),
        parts.SandiaYield(weather=weather),
        parts.FarmSeries(**farm, wake=parts.wake_model("jensen"), wind=steady_wind),
    ]
    problem = om.Problem(reports=False)
    for number, component in enumerate(components):
        problem.model.add_subsystem(f"part_{number}", component)
    problem.setup()
    return components
