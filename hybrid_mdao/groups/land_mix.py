"""A plot of land, from its weather to the best split between wind and solar."""

from hybrid_mdao.disciplines.availability.convolution import PowerCurve
from hybrid_mdao.disciplines.availability.fits import SliceDistributions, Slicing
from hybrid_mdao.disciplines.availability.mix import Land, MixChoice, MixTable
from hybrid_mdao.disciplines.availability.slices import SLICINGS, slices_of
from hybrid_mdao.disciplines.wind.hub_wind import HubWind
from hybrid_mdao.groups.base import PlantGroup
from hybrid_mdao.inputs.schema.land_mix import Availability
from hybrid_mdao.inputs.schema.plant import WindResource
from hybrid_mdao.inputs.weather import Weather


class LandMixGroup(PlantGroup):
    """From `hub_height`, `solar_efficiency` and `availability` to `firm_power` and `n_turbines`."""

    def initialize(self) -> None:
        self.declare_data("weather", Weather)
        self.declare_data("curve", PowerCurve)
        self.declare_data("land", Land)
        self.declare_data("wind", WindResource, default=WindResource())
        self.declare_data("settings", Availability, default=Availability())
        self.options.declare(
            "n_turbines", None, types=int, allow_none=True, desc="A mix to take, not the best"
        )

    def setup(self) -> None:
        options = self.options
        weather, settings = options["weather"], options["settings"]
        possible = SLICINGS if settings.slicing == "auto" else [settings.slicing]
        n_slices = max(len(slices_of(weather, name, settings).steps) for name in possible)
        mixes = {"land": options["land"], "settings": settings, "n_slices": n_slices}
        self.add("hub_wind", HubWind(weather=weather, settings=options["wind"]))
        self.add("time_slices", Slicing(weather=weather, settings=settings))
        self.add("distributions", SliceDistributions(weather=weather, settings=settings))
        self.add("table", MixTable(weather=weather, curve=options["curve"], **mixes))
        self.add("choice", MixChoice(n_turbines=options["n_turbines"], **mixes))
