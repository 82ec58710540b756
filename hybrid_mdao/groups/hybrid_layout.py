"""Wind and PV laid out on one site, and the energy that they deliver."""

from functools import cache, partial

import numpy as np

from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.layout.hybrid import N_BLOCKS, HybridLayout, Planner
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.operation.delivery import Delivery
from hybrid_mdao.disciplines.solar.array import SolarArray
from hybrid_mdao.disciplines.solar.flicker import BlockFlicker, map_for_rows
from hybrid_mdao.disciplines.solar.output import SolarOutput
from hybrid_mdao.disciplines.solar.rows import Rows, rows_run_north_south
from hybrid_mdao.disciplines.wind.farm import Farm
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wind_bins import WindBins
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.wind_inputs import load_farm
from hybrid_mdao.schema.hybrid_layout import PARAMETERS, Connection, HybridSizes, SearchBins
from hybrid_mdao.schema.solar import HybridSolar
from hybrid_mdao.schema.wind_layout import LayoutWind

# Rows so sparse that the map does not depend on the design's own spacing.
_FLICKER_GCR = 0.1


class HybridLayoutGroup(PlantGroup):
    """From the eleven parameters to `aep` and `grid_utilization`, with both capacities as constraints.

    `wind`, `solar`, `market` and `design` are the blocks of a hybrid layout case.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("weather", Weather)
        self.declare_data("region", Region)
        self.declare_data("wind", (Farm, LayoutWind, dict), set_function=lambda _, wind: load_farm(wind))
        self.declare_block("solar", HybridSolar)
        self.declare_block("market", Connection)
        self.declare_block("design", HybridSizes)
        self.declare_data("points", np.ndarray, default=None, desc="Turbines to keep [m], shape (2, count)")
        self.options.declare("bounds", {}, types=dict, desc="(lower, upper) in place of the paper's")
        self.declare_data("coarse_bins", SearchBins, default=None)

    def setup(self) -> None:
        weather, solar, design = (self.options[name] for name in ("weather", "solar", "design"))
        design = design.oriented(weather.location.latitude, solar.tracking is not None)
        start, turbine = design.parameters(), self.options["wind"].turbine
        bounds = {
            name: (min(given.lower, start[name]), max(given.upper, start[name]))
            for name, given in PARAMETERS.items()
        } | self.options["bounds"]
        self.planner = self._planner(rows_run_north_south(design.azimuth, bool(solar.tracking)))
        self.hub_wind = hub_series(weather, self.options["wind"].settings, turbine.hub_height)
        rows = Rows(design.tilt, design.azimuth, _FLICKER_GCR)
        siting = self.options["wind"].siting
        map_of = cache(partial(map_for_rows, weather, solar, rows))
        maps = [
            map_of(each.rotor_diameter, each.hub_height)
            for each in siting.own_turbines(turbine, design.n_turbines)
        ]
        self.flicker_map = maps[0]
        self.add("layout", HybridLayout(planner=self.planner, bounds=bounds))
        # Scripts reach this part by the name `wind`.
        self.add("wind", self.fill_slot("wakes", self._wakes, ["wind_power", "wind_aep", "wake_loss"]))
        self.add_slot(
            "solar_array",
            partial(SolarArray, weather=weather, solar=solar, gcr_range=bounds["gcr"]),
            ["solar_yield"],
        )
        shadows = {"map": self.flicker_map} if siting.own_types is None else {"maps": maps}
        flicker = partial(BlockFlicker, **shadows, n_turbines=design.n_turbines, n_blocks=N_BLOCKS)
        self.add_slot("flicker", flicker, ["flicker_loss"])
        output = partial(
            SolarOutput, axis=weather.axis, n_years=weather.n_years, lifetime=None, rating="dc", flicker=True
        )
        self.add_slot("solar_output", output, ["solar_power", "solar_aep"])
        self.add("delivery", Delivery(size=weather.axis.size, step=weather.axis.step / weather.n_years))
        fixed = {name: getattr(design, name) for name in ("tilt", "azimuth", "dc_ac_ratio")}
        sizes = {"rotor_diameter": turbine.rotor_diameter, "hub_height": turbine.hub_height}
        self.set_defaults({**start, **fixed, **sizes, "grid_limit": self._grid_limit()})
        self.add_constraint("turbine_shortfall", upper=0.0, ref=design.n_turbines)
        self.add_constraint("solar_shortfall", upper=0.0, ref=design.solar_dc or 1.0)

    def _planner(self, rows_north_south: bool) -> Planner:
        solar, design, spacing = (
            self.options["solar"],
            self.options["design"],
            self.options["wind"].min_spacing,
        )
        sizes = design.n_turbines, design.solar_dc, spacing, solar.setback or spacing
        site_area = self.options["region"].as_listed
        return Planner(site_area, *sizes, solar.module_size, rows_north_south, self.options["points"])

    def _wakes(self) -> FarmSeries:
        weather, farm, bins = (self.options[name] for name in ("weather", "wind", "coarse_bins"))
        wind = self.hub_wind
        return FarmSeries(
            n_turbines=self.options["design"].n_turbines,
            wind=wind,
            bins=bins and WindBins.of(wind, farm.turbine, bins.directions, bins.speeds, farm.wake),
            step=weather.axis.step / weather.n_years,
            **farm.options(),
        )

    def _grid_limit(self) -> float:
        if limit := self.options["market"].grid_limit:
            return limit
        design, farm = self.options["design"], self.options["wind"]
        capacity = (
            sum(map(rated_power, farm.siting.own_turbines(farm.turbine, design.n_turbines)))
            + design.solar_dc / design.dc_ac_ratio
        )
        assume(f"The grid connection takes all {capacity:.4g} MW; set market.grid_limit if not.")
        return capacity
