"""The names that masts and lidars give their channels, such as Spd80mN or "40m Wind Speed (m/s)"."""

import re
from typing import NamedTuple

from hybrid_mdao.data.units import is_unit

_QUANTITIES = {
    "wind_speed": "spd speed windspeed ws anem anemometer vel velocity hws v",
    "wind_direction": "dir direction winddirection wd vane",
    "air_temperature": "t temp temperature tmp",
    "pressure": "p pres press pressure baro bp",
}
_QUANTITY_OF = {word: quantity for quantity, words in _QUANTITIES.items() for word in words.split()}
# Any other word, such as std, max or vertical, makes it another quantity.
_FILLERS = {"wind", "horizontal", "air", "at", "avg", "average", "mean", "analog", "wvt", "wvc"}
_BOOM = re.compile(r"[nsew]{1,3}|[a-d]|north|south|east|west|ch\d+|\d{1,3}")
_HEIGHT = re.compile(r"(\d+(?:\.\d+)?)[ _]?m(?![/-]|ax|in|ean|ph)")


class Sensor(NamedTuple):
    quantity: str
    height: float
    unit: str | None
    boom: str
    """What tells it from another sensor at the same height; empty if nothing does."""


def sensor_of(column: str) -> Sensor | None:
    unit = None
    for match in re.finditer(
        r"[(\[]([^()\[\]]*)[)\]]|(?<=[_ ])(m/s|deg|hpa|kpa|mbar|mph|km/h|c)$", column.strip()
    ):
        if not _HEIGHT.fullmatch(stated := match[1] or match[2] or ""):
            unit, column = (
                stated or None,
                column.replace(match[0], " ") if match[1] is not None else column[: match.start()],
            )
            break
    height = _HEIGHT.search(column)
    if height is None:
        return None
    words = re.findall(r"[^\W_]+", f"{column[: height.start()]} {column[height.end() :]}")
    words = [re.sub(r"(?<=.)(avg|mean)$", "", word) for word in words if word not in _FILLERS]
    quantities = {_QUANTITY_OF[word] for word in words if word in _QUANTITY_OF}
    booms = [word for word in words if word not in _QUANTITY_OF]
    if len(quantities) != 1 or not all(map(_BOOM.fullmatch, booms)) or (unit and not is_unit(unit)):
        return None
    return Sensor(quantities.pop(), float(height[1]), unit, " ".join(booms))
