"""Wind and PV laid out on one site, and the energy that they deliver."""

import numpy as np

from hybrid_mdao.disciplines.delivery import Delivery
from hybrid_mdao.disciplines.layout.hybrid import N_BLOCKS, HybridLayout, Planner
from hybrid_mdao.disciplines.layout.region import Region
from hybrid_mdao.disciplines.solar.flicker import Flicker
from hybrid_mdao.disciplines.solar.flicker_map import FlickerMap, flicker_map
from hybrid_mdao.disciplines.solar.pvwatts import PVWattsArray, PVWattsYield
from hybrid_mdao.disciplines.wind.farm import Farm
from hybrid_mdao.disciplines.wind.farm_series import FarmSeries
from hybrid_mdao.disciplines.wind.hub_wind import hub_series
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.disciplines.wind.wind_bins import WindBins
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.inputs.schema.hybrid_layout import PARAMETERS, Connection, HybridSizes, SearchBins
from hybrid_mdao.inputs.schema.solar import PVWattsSolar
from hybrid_mdao.inputs.schema.wind_layout import LayoutWind
from hybrid_mdao.inputs.weather import Weather
from hybrid_mdao.notes import assume

# Rows so sparse that the map does not depend on the design's own spacing.
_FLICKER_GCR = 0.1


class HybridLayoutGroup(PlantGroup):
    """From the eleven parameters to `aep` and `grid_utilization`, with both capacities as constraints.

    `wind`, `solar`, `market` and `design` are the blocks of a hybrid layout case.
    """

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_data("region", Region)
        self.declare_data("wind", (Farm, LayoutWind, dict), set_function=lambda _, wind: Farm.of(wind))
        self.declare_block("solar", PVWattsSolar)
        self.declare_block("market", Connection)
        self.declare_block("design", HybridSizes)
        self.declare_data("points", np.ndarray, default=None, desc="Turbines to keep [m], shape (2, count)")
        self.options.declare("bounds", {}, types=dict, desc="(lower, upper) in place of the paper's")
        self.declare_data("coarse_bins", SearchBins, default=None)

    def setup(self) -> None:
        weather, solar, design = (self.options[name] for name in ("weather", "solar", "design"))
        design = design.oriented(weather.location.latitude, solar.tracking is not None)
        array, start = PVWattsArray(weather, solar, design.tilt, design.azimuth), design.parameters()
        bounds = {
            name: (min(given.lower, start[name]), max(given.upper, start[name]))
            for name, given in PARAMETERS.items()
        } | self.options["bounds"]
        self.add("layout", HybridLayout(planner=self._planner(array), bounds=bounds))
        self.add("wind", self._wind())
        self.add("solar", PVWattsYield(array=array, dc_ac_ratio=design.dc_ac_ratio, gcr_range=bounds["gcr"]))
        self.add("flicker", Flicker(map=self._map(array), n_turbines=design.n_turbines, n_blocks=N_BLOCKS))
        self.add("delivery", Delivery(size=weather.axis.size, step=weather.axis.step / weather.n_years))
        self.set_defaults({**start, "grid_limit": self._grid_limit()})
        self.add_constraint("turbine_shortfall", upper=0.0, ref=design.n_turbines)
        self.add_constraint("solar_shortfall", upper=0.0, ref=design.solar_dc or 1.0)

    def _planner(self, array: PVWattsArray) -> Planner:
        solar, design, spacing = (
            self.options["solar"],
            self.options["design"],
            self.options["wind"].min_spacing,
        )
        sizes = design.n_turbines, design.solar_dc, spacing, solar.setback or spacing
        ground = self.options["region"].as_listed
        return Planner(ground, *sizes, solar.module, array.rows_north_south, self.options["points"])

    def _wind(self) -> FarmSeries:
        weather, farm, bins = (self.options[name] for name in ("weather", "wind", "coarse_bins"))
        wind = hub_series(weather, farm.settings, farm.turbine.hub_height)
        return FarmSeries(
            n_turbines=self.options["design"].n_turbines,
            wind=wind,
            bins=bins and WindBins.of(wind, farm.turbine, bins.directions, bins.speeds, farm.wake),
            step=weather.axis.step / weather.n_years,
            **farm.options(),
        )

    def _map(self, array: PVWattsArray) -> FlickerMap:
        turbine, solar = self.options["wind"].turbine, self.options["solar"]
        return flicker_map(
            *(self.options["weather"], turbine.rotor_diameter, turbine.hub_height),
            array.irradiance(_FLICKER_GCR),
            solar.flicker,
            rows_north_south=array.rows_north_south,
            module_length=solar.module.length,
        )

    def _grid_limit(self) -> float:
        if limit := self.options["market"].grid_limit:
            return limit
        design, turbine = self.options["design"], self.options["wind"].turbine
        capacity = design.n_turbines * rated_power(turbine) + design.solar_dc / design.dc_ac_ratio
        assume(f"The grid connection takes all {capacity:.4g} MW; set market.grid_limit if not.")
        return capacity
