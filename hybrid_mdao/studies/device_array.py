"""What the studies share that place a fixed number of devices for the least cost per power."""

from abc import abstractmethod
from typing import Any

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.parameterizations import DirectLayout, evenly_spread
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.drivers.base import SearchDriver
from hybrid_mdao.drivers.devices import DeviceDriver
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.wind_layout import add_layout_constraints, add_position_variables
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.studies.base import Outcome, Study, scalars
from hybrid_mdao.studies.layout_tables import checked_layout, layout_outcome

# The objective's unit, as a share of one device's part in it. It makes a first step a sensible one.
_OBJECTIVE_SCALE = 0.03


class DeviceArrayStudy(Study[Any]):
    count_key: str
    spacing_key: str
    min_spacing: float

    def __init__(self, case: Any, replace: Replacements) -> None:
        super().__init__(case, replace)
        if not self.input_hashes:  # Only the readers of these studies have been corrected.
            self.search_revision = 0
        self.site_area = load_site_area(case.site)
        self.count, given = counted_positions(case.design, self.count_key, self.site_area)
        self.has_positions = given is not None
        if given is None:
            assume("The design has no positions, so its devices start evenly spread over the site.")
        self.points = evenly_spread(
            Region(self.site_area), self.count, np.zeros((2, 0)) if given is None else given
        )

    @abstractmethod
    def plant(self) -> tuple[om.Group, dict[str, float]]:
        """The Group from x and y on, and typical values of `power` and `cost_per_power`."""

    def usual_options(self, driver: SearchDriver) -> dict[str, Any]:
        return {"include_start": self.has_positions} if isinstance(driver, DeviceDriver) else {}

    def build_model(self, model: om.Group) -> None:
        region, optimize = Region(self.site_area), self.case.optimize
        if optimize and not self.scoring:
            region.require_room(self.count, self.min_spacing, self.count_key, self.spacing_key)
        plant, typical = self.plant()
        model.add_subsystem("layout", DirectLayout(self.points, region, self.min_spacing), promotes=["*"])
        model.add_subsystem("plant", plant, promotes=["*"])
        add_layout_constraints(model, self.count, region, self.min_spacing)
        if optimize:
            add_position_variables(model, region, self.min_spacing / 2)
            unit = _OBJECTIVE_SCALE * (typical[optimize.objective] or 1.0) / self.count
            model.add_objective(optimize.objective, ref=-unit if optimize.objective == "power" else unit)

    def outcome(self, problem: om.Problem) -> Outcome:
        points = np.stack([problem.get_val(name) for name in "xy"])
        metrics = scalars(problem, self.recorded)
        metrics |= checked_layout(self.site_area, points, self.min_spacing)
        return Outcome({self.count_key: self.count}, metrics) | layout_outcome(self.site_area, points)

    def mapped_area(self) -> BuildableArea:
        return self.site_area

    def describe(self) -> dict[str, Any]:
        return {"ground": self.site_area.describe(), "devices": self.count, "spacing [m]": self.min_spacing}
