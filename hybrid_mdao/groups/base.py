"""The Group of named slots that every plant is."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import networkx
import numpy as np
from openmdao.core.system import System

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.openmdao_private.solvers import LinearPasses, NonlinearPasses, attach_solvers
from hybrid_mdao.common.openmdao_private.systems import (
    CheckedOnFirstRun,
    gather_variables,
    root_model,
    unconnected_inputs,
)
from hybrid_mdao.common.openmdao_private.transfers import transfer_series_by_slices
from hybrid_mdao.disciplines.options import DataOptions
from hybrid_mdao.disciplines.unfed_inputs import unfed_error
from hybrid_mdao.glossary import GLOSSARY, find_quantity, quantity_of

Replacements = Mapping[str, Callable[[], System]]
"""By slot, a function or class that returns a new component or Group each time that it is called."""
_MOST_PASSES = 50
# om.ExecComp takes the `e6` of a number like 1e6 for an input, which it never reads.
_EXPONENT = re.compile(r"[eE]\d+")


class PlantGroup(CheckedOnFirstRun, DataOptions, om.Group):
    """A Group whose parts meet by glossary name. Every variable is promoted, and parts run in order of need.

    Attributes:
        slots: The outputs that each slot must give, once the Group is set up.
        defaults: The values of inputs that no part feeds.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.options["auto_order"] = True
        self.slots: dict[str, tuple[str, ...]] = {}
        self.defaults: dict[str, Any] = {}
        self._given_defaults: set[str] = set()
        self._replaced: dict[str, System] = {}

    def initialize(self) -> None:
        self.declare_data("replace", Mapping, default={}, desc="By slot, what makes the part to put there")

    def add(self, name: str, system: System) -> None:
        self.add_subsystem(name, system, promotes=["*"])

    def add_slot(self, name: str, make_default: Callable[[], System], outputs: Iterable[str]) -> None:
        """Add the user's replacement under this name, or else the default. Either gives the `outputs`."""
        self.add(name, self.fill_slot(name, make_default, outputs))

    def fill_slot(self, name: str, make_default: Callable[[], System], outputs: Iterable[str]) -> System:
        self.slots[name] = tuple(outputs)
        if name not in self.options["replace"]:
            return make_default()
        factory = self.options["replace"][name]
        system = factory() if callable(factory) else None
        if not isinstance(system, System) or system.pathname:
            raise InputError(
                f"replace['{name}'] must make a new component or Group each time that it is called. "
                "Give the class itself, or a function such as lambda: MyModel(option=1)."
            )
        self._replaced.setdefault(name, system)
        return system

    def set_defaults(self, values: Mapping[str, Any]) -> None:
        """Give values to inputs that nothing feeds. Names that no part has as an input are passed over."""
        self.defaults |= values

    def set_input_defaults(self, name: str, *args: Any, **settings: Any) -> None:
        self._given_defaults.add(name)
        super().set_input_defaults(name, *args, **settings)

    def configure(self) -> None:
        for name in self.options["replace"].keys() - self.slots.keys():
            hint = suggest(name, self.slots) if self.slots else ""
            raise InputError(f"replace: this plant has no slot '{name}'. {hint}".strip())
        for name, system in self._replaced.items():
            _require_outputs(name, system, self.slots[name])
        for part in self.system_iter(recurse=False, typ=PlantGroup):
            self.defaults = part.defaults | self.defaults
        gather_variables(self)
        inputs = promoted_variables(self, "input")
        for name in (self.defaults.keys() & inputs.keys()) - self._given_defaults:
            super().set_input_defaults(name, val=self.defaults[name], units=quantity_of(name).openmdao_unit)
        self._has_run = False

    def check_before_first_run(self) -> None:
        self._require_fed_replacements()
        transfer_series_by_slices(self)
        loops = networkx.strongly_connected_components(self.compute_sys_graph())
        if isinstance(self.nonlinear_solver, om.NonlinearRunOnce) and any(len(loop) > 1 for loop in loops):
            # A part that both reads from the plant and feeds it would otherwise see the last run's values.
            settings = {
                "maxiter": _MOST_PASSES,
                "atol": 1e-30,
                "rtol": 1e-13,
                "err_on_non_converge": True,
                "iprint": -1,
            }
            attach_solvers(self, NonlinearPasses(**settings), LinearPasses(**settings))

    def _require_fed_replacements(self) -> None:
        """An input that is still 0 or 1, as OpenMDAO starts it, was most likely meant to be connected."""
        model = root_model(self)
        known = {
            *self.defaults,
            *self._given_defaults,
            *(model._given_defaults if isinstance(model, PlantGroup) else ()),
        }
        for slot, system in self._replaced.items():
            names = {
                path: meta["prom_name"]
                for path, meta in system.get_io_metadata("input", return_rel_names=False).items()
            }
            unfed = [
                names[path]
                for path, value in unconnected_inputs(system).items()
                if names[path] not in known
                and any(np.all(value == start) for start in (0, 1))
                and not _EXPONENT.fullmatch(names[path])
            ]
            if unfed:
                hint = suggest(unfed[0], promoted_variables(self, "output") | self.defaults)
                hint = f" {hint}" if hint.startswith("Did") else ""
                raise InputError(f"In the slot {slot}: {unfed_error(unfed)}{hint}")


def promoted_variables(system: System, kind: str) -> dict[str, dict[str, Any]]:
    """The shape and unit of each `input` or `output` of a system that is set up, by its promoted name."""
    variables = system.get_io_metadata(kind, ["shape", "units"])
    return {meta["prom_name"]: meta for meta in variables.values()}


def _require_outputs(slot: str, system: System, needed: tuple[str, ...]) -> None:
    outputs = promoted_variables(system, "output")
    if missing := [name for name in needed if name not in outputs]:
        promote = ", and promote it" if isinstance(system, om.Group) else ""
        raise InputError(
            f"The part in the slot {slot} does not give {', '.join(missing)}. "
            f"The slot must give {', '.join(needed)}. Add the output{promote}."
        )
    for name, meta in (promoted_variables(system, "input") | outputs).items():
        quantity = find_quantity(name)
        if (
            quantity
            and quantity.is_money
            and meta["units"] not in (None, "USD")
            and name in (*needed, *GLOSSARY)
        ):
            raise InputError(
                f"In the slot {slot}, {name} has the unit {meta['units']}, which would not be converted. "
                f"Give it in {quantity.unit_in('the currency of the case')}, with no OpenMDAO unit."
            )
