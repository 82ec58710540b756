"""A plant that has sizes but no layout."""

from collections.abc import Callable
from functools import partial

import numpy as np
from openmdao.core.system import System

from hybrid_mdao.data.wake_table import WakeTable
from hybrid_mdao.disciplines.absent import AbsentResource, lacking_for_solar, lacking_for_wind, refuse_size
from hybrid_mdao.disciplines.economics.costs import SharedLand, WindCosts
from hybrid_mdao.disciplines.generators import modelled_generators
from hybrid_mdao.disciplines.solar.array import SolarArray
from hybrid_mdao.disciplines.solar.output import SolarOutput
from hybrid_mdao.disciplines.wind.catalogue import CatalogueTurbine, TurbineCatalogue
from hybrid_mdao.disciplines.wind.generic_turbine import SPEEDS, GenericTurbine
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.output import WindOutput
from hybrid_mdao.disciplines.wind.wake_surrogate import WakeSurrogate
from hybrid_mdao.groups.plant import HybridPlant
from hybrid_mdao.groups.turbine_inputs import load_catalogue
from hybrid_mdao.readers.wake_table import read_wake_table
from hybrid_mdao.schema.plant import AgeingWind, SizingWind
from hybrid_mdao.schema.sizing import PlantDesign, SizingDesign
from hybrid_mdao.schema.solar import SizingSolar

_GENERIC_HUB_HEIGHT = 100.0


def usual_hub_height(catalogue: TurbineCatalogue | None) -> float:
    """The height [m] that picks the weather's direction and air, which must not jump as a search moves the
    hub.
    """
    return catalogue.sizes(catalogue.chosen)["hub_height"] if catalogue else _GENERIC_HUB_HEIGHT


class SizingGroup(HybridPlant):
    """From the design values to NPV. The options are the blocks of a sizing case.

    Wind and PV are modelled if the weather has data for either; otherwise the plant has only its
    `generators`.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_operation()
        self.declare_generators()
        self.declare_economics()
        self.declare_data("wake_table", WakeTable, default=None, desc="By default read as `wind` says")
        self.declare_data(
            "catalogue", TurbineCatalogue, default=None, desc="Real turbines; by default read as `wind` says"
        )
        self.declare_block("wind", SizingWind, AgeingWind)
        self.declare_block("solar", SizingSolar)
        self.declare_block("design", SizingDesign, PlantDesign)

    def setup(self) -> None:
        weather, design, modelled = self.options["weather"], self.options["design"], []
        self.catalogue = self.options["catalogue"] or load_catalogue(self.options["wind"], design.turbine)
        if weather.has_resource:
            self.add_wind()
            self.add_solar()
            modelled = modelled_generators(self.options["wind"].loss)
        else:
            refuse_size("n_turbines", design.n_turbines, lacking_for_wind(weather, self.options["wind"]))
            refuse_size("solar_ac", design.solar_ac, lacking_for_solar(weather))
        self.add_operation(modelled, self.options["finance"])
        if modelled:
            self.add_site()
        self.add_economics(
            self.trading.generators, self.options["battery"].max_batteries, takes_land=bool(modelled)
        )
        self.set_defaults(
            design.oriented(weather.location.latitude, bool(self.options["solar"].tracking)).quantities()
        )

    def add_wind(self) -> None:
        weather, wind = self.options["weather"], self.options["wind"]
        self.speeds = self.curve_speeds()
        turbine: Callable[[], System] = GenericTurbine
        if self.catalogue:
            turbine = partial(CatalogueTurbine, catalogue=self.catalogue, speeds=self.speeds)
            self.set_defaults({"turbine": float(self.catalogue.number), "turbine_price_scale": 1.0})
        self.add_slot("turbine", turbine, ["rotor_diameter", "hub_height", "power_curve", "thrust_curve"])
        if reason := lacking_for_wind(weather, wind):
            hub_wind = partial(
                AbsentResource,
                size="n_turbines",
                reason=reason,
                shapes={"equivalent_wind_speed": weather.axis.size},
            )
        else:
            hub_wind = partial(
                HubWind, weather=weather, wind=wind, usual_height=usual_hub_height(self.catalogue)
            )
        self.add_slot("hub_wind", hub_wind, ["equivalent_wind_speed"])
        by_direction = self.add_wakes()
        output = partial(
            WindOutput,
            axis=weather.axis,
            wind=wind,
            lifetime=self.options["finance"].lifetime,
            speeds=self.speeds,
            **by_direction,
        )
        self.add_slot("wind_output", output, ["wind_power", "lifetime_wind_power", "wind_aep"])

    def curve_speeds(self) -> np.ndarray:
        """The speeds [m/s] at which the turbine's and the farm's curves are given."""
        return self.catalogue.speeds() if self.catalogue else SPEEDS

    def modelled_costs(self, name: str) -> System:
        if name == "wind" and self.catalogue:
            prices = [self.catalogue.prices.get(each) for each in self.catalogue.names]
            return WindCosts(costs=self.options["costs"], turbine_prices=prices)
        return super().modelled_costs(name)

    def add_wakes(self) -> dict[str, object]:
        """Returns WindOutput's options for a farm curve that depends on the wind's direction."""
        table = self.options["wake_table"] or read_wake_table(self.options["wind"].wake_table)
        self.add_slot(
            "wakes",
            partial(WakeSurrogate, table=table, speeds=self.speeds),
            ["farm_curve", "wind_capacity", "wind_land"],
        )
        return {}

    def add_solar(self, flicker: bool = False) -> None:
        weather, solar = self.options["weather"], self.options["solar"]
        if reason := lacking_for_solar(weather):
            nothing = {"shapes": {"solar_yield": weather.axis.size}, "unused": ["tilt", "azimuth"]}
            array = partial(AbsentResource, size="solar_ac", reason=reason, **nothing)
        else:
            array = partial(SolarArray, weather=weather, solar=solar)
        self.add_slot("solar_array", array, ["solar_yield"])
        output = partial(
            SolarOutput,
            axis=weather.axis,
            ageing=solar.ageing,
            ageing_applies_to=solar.ageing_applies_to,
            lifetime=self.options["finance"].lifetime,
            flicker=flicker,
        )
        self.add_slot(
            "solar_output", output, ["solar_power", "lifetime_solar_power", "solar_aep", "solar_dc"]
        )

    def add_site(self) -> None:
        self.add_slot("land_use", partial(SharedLand, costs=self.options["costs"]), ["land"])
