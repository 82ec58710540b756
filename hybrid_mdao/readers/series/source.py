"""A weather table with the facts that its format states."""

from dataclasses import dataclass, field

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.series.stamps import Stamps
from hybrid_mdao.readers.tables import Table

PLAIN = "table"


@dataclass(frozen=True, eq=False)
class Source:
    """A weather table with what its format says about it.

    Args:
        offset: Hours that the file's times are ahead of UTC.
        standard_offset: The same for the site's standard time.
        timing: The format's irradiance_timing.
        sun_shift: Time from a stamp to the instant of its irradiance [h], where the header states it.
        mean_hours: The time before each stamp that irradiance is the mean of, if it is not the step [h].
        units: By quantity, for columns that state none.
        wind_height: For wind columns that state none [m].
        stamps: For a format that writes no times, or writes them in its own way.
    """

    format: str
    table: Table
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    offset: float | None = None
    standard_offset: float | None = None
    timing: str | None = None
    sun_shift: float | None = None
    mean_hours: float | None = None
    units: dict[str, str] = field(default_factory=dict)
    wind_height: float | None = None
    stamps: Stamps | None = None
    typical: bool = False

    def __post_init__(self) -> None:
        ranges = {"latitude": 90, "longitude": 360, "altitude": 9000, "offset": 14, "standard_offset": 14}
        for name, largest in (ranges | {"sun_shift": 1}).items():
            if abs(getattr(self, name) or 0) > largest:
                raise InputError(
                    f"{self.table.source}: the header's {name} of {getattr(self, name):g} is impossible. "
                    "Correct it."
                )
