"""A plot of land, from its weather to the best split between wind and solar."""

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.availability.convolution import PowerCurve
from hybrid_mdao.disciplines.availability.fits import SliceDistributions, Slicing
from hybrid_mdao.disciplines.availability.mix import Land, MixChoice, MixTable
from hybrid_mdao.disciplines.availability.slices import SLICINGS, slices_of
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.disciplines.wind.turbine import Turbine
from hybrid_mdao.disciplines.wind.turbine_choice import turbine_table
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.groups.turbine_inputs import load_turbine
from hybrid_mdao.schema.land_mix import Availability, PlotSolar, PlotWind


def power_curve(turbine: Turbine) -> PowerCurve:
    table = turbine_table(turbine)
    return PowerCurve(table["speeds"], table["power"])


class LandMixGroup(PlantGroup):
    """From `hub_height`, `solar_efficiency` and `availability` to `firm_power` and `n_turbines`.

    The options `wind`, `solar` and `availability` are the blocks of a land mix case.
    """

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("weather", Weather)
        self.options.declare("area", types=(int, float), lower=0, desc="[km2]")
        self.declare_block("wind", PlotWind)
        self.declare_block("solar", PlotSolar)
        self.declare_block("availability", Availability)
        self.declare_data("turbine", Turbine, default=None, desc="By default read as `wind` says")
        self.options.declare("n_turbines", None, types=int, desc="A mix to take, not the best")

    def setup(self) -> None:
        options = self.options
        weather, wind, settings = options["weather"], options["wind"], options["availability"]
        turbine = options["turbine"] or load_turbine(wind.turbine)
        possible = SLICINGS if settings.slicing == "auto" else [settings.slicing]
        n_slices = max(len(slices_of(weather, name, settings).steps) for name in possible)
        land = Land(options["area"], wind.footprint, wind.most_turbines(options["area"]))
        mixes = {"land": land, "settings": settings, "n_slices": n_slices}
        self.add_slot("hub_wind", lambda: HubWind(weather=weather, wind=wind), ["equivalent_wind_speed"])
        self.add("time_slices", Slicing(weather=weather, settings=settings))
        self.add("distributions", SliceDistributions(weather=weather, settings=settings))
        self.add("table", MixTable(weather=weather, curve=power_curve(turbine), **mixes))
        self.add("choice", MixChoice(n_turbines=options["n_turbines"], **mixes))
        self.set_defaults({"hub_height": turbine.hub_height, "solar_efficiency": options["solar"].efficiency})
