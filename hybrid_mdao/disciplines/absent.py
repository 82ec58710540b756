"""The place of a technology for which the weather has no data."""

from typing import Any

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.component import OutOfRangeError, PlantComponent
from hybrid_mdao.disciplines.solar.sky import NO_AIR_TEMPERATURE
from hybrid_mdao.disciplines.wind.hub_wind import NO_AIR_DENSITY, one_height_only
from hybrid_mdao.schema.plant import WindResource


class AbsentResource(PlantComponent):
    """Gives zeros while the size is zero, and refuses any other size."""

    def initialize(self) -> None:
        self.options.declare("size", types=str, desc="The input that must stay zero")
        self.options.declare("reason", types=str, desc="What is missing, and the remedy")
        self.options.declare("shapes", types=dict, desc="Shape of each output")
        self.options.declare("unused", types=list, default=[], desc="Inputs that the real component has")

    def setup(self) -> None:
        for name in [self.options["size"], *self.options["unused"]]:
            self.add_input(name)
        for name, shape in self.options["shapes"].items():
            self.add_output(name, shape=shape)

    def compute(self, inputs: Any, outputs: Any) -> None:
        refuse_size(self.options["size"], inputs[self.options["size"]].item(), self.options["reason"])


def refuse_size(size: str, value: float, reason: str | None) -> None:
    if reason and value > 0:
        raise OutOfRangeError(
            f"{size} is above zero, but the data do not allow it. {reason} Or keep {size} at 0."
        )


def lacking_for_wind(weather: Weather, wind: WindResource) -> str | None:
    """What keeps the weather from giving the wind at a hub, with the remedy."""
    if not weather.wind_speed:
        return "The weather has no wind speed. Add it to site.weather."
    if len(weather.wind_speed) == 1 and wind.shear_exponent is None:
        return one_height_only(*weather.wind_speed)
    return NO_AIR_DENSITY if weather.air_temperature is None and wind.air_density is None else None


def lacking_for_solar(weather: Weather) -> str | None:
    if weather.ghi is None:
        return "The weather has no irradiance. Add it to site.weather."
    return NO_AIR_TEMPERATURE if weather.air_temperature is None else None
