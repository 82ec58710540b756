"""Keys that describe PV modules, their rows, and the turbines' shadows on them.

Defaults are those of Tripp et al. (hybrid wind and solar site optimization) and of PVWatts (Dobos 2014).
"""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from hybrid_mdao.schema.base import Angle, Count, Fraction, Length, Loss, Number, Power, Section
from hybrid_mdao.schema.plant import HALF_PERCENT_A_YEAR, AgeingCurve, Efficiency

Tilt = Annotated[
    Annotated[Angle, Field(ge=0, le=90)] | None,
    Field(description="Slope [deg] of the panels, by default the latitude; or of the tracker axis, else 0."),
]
Azimuth = Annotated[
    Annotated[Angle, Field(ge=-180, le=540)] | None,
    Field(description="Direction the panels face [deg, clockwise from north]; by default the equator."),
]


def usual_orientation(latitude: float, tracking: bool) -> dict[str, float]:
    return {"tilt": 0.0 if tracking else abs(latitude), "azimuth": 180.0 if latitude >= 0 else 0.0}


class Oriented(Section):
    """A design that has a `tilt` and an `azimuth`."""

    def oriented(self, latitude: float, tracking: bool) -> Self:
        """This design with the tilt and azimuth that suit the site, where it gives none."""
        usual = usual_orientation(latitude, tracking)
        return self.model_copy(update={key: usual[key] for key in usual if getattr(self, key) is None})


class StringMismatch(Section):
    modules: Annotated[Count, Field(ge=2, le=60)] = 10
    """Modules in series, side by side along a row."""


class FlickerSettings(Section):
    shaded_light: Loss = 0.1
    """Share of its light that a module keeps in a turbine's shadow."""
    string_mismatch: StringMismatch | None = None
    """True or {modules: ...} counts what a shaded module costs its string, through its bypass diodes."""
    reach: Annotated[Length, Field(ge=10, le=20_000)] | None = None
    """How far east, west, north and south shadows are followed [m]; by default ten tip heights."""

    @field_validator("string_mismatch", mode="before")
    @classmethod
    def _from_switch(cls, value: Any) -> Any:
        return ({} if value else None) if isinstance(value, bool) else value


class Module(Section):
    power: Annotated[Power, Field(ge=1e-5, le=1e-2)] = 321e-6
    """Rating of one module [MW]; it may be written as '321 W'."""
    width: Annotated[Length, Field(ge=0.2, le=20)] = 1.488
    """Its side across the row [m]. The rows' pitch is this over the ground coverage ratio."""
    length: Annotated[Length, Field(ge=0.2, le=20)] = 0.992
    """Its side along the row [m]."""


class Tracking(Section):
    max_angle: Annotated[Angle, Field(gt=0, le=90)] = 60.0
    """Largest rotation of a single-axis tracker [deg]; the default is a common commercial limit."""
    backtrack: bool = True
    """Whether rows turn back at low sun so as not to shade each other."""


class SpacedTracking(Tracking):
    gcr: Annotated[Fraction, Field(gt=0)] = 2 / 7
    """Ground coverage ratio of the trackers, if solar.gcr is not given; the default is pvlib's."""


class Bifacial(Section):
    factor: Annotated[Fraction, Field(gt=0)] = 0.7
    """Efficiency of the rear side over that of the front."""
    height: Annotated[Length, Field(gt=0, le=10)] = 1.5
    """Height of a row's centre line above the ground [m]."""
    row_width: Annotated[Length, Field(gt=0, le=20)] = 2.3
    """Width of a row along its slope [m]."""

    @model_validator(mode="before")
    @classmethod
    def _from_factor(cls, data: Any) -> Any:
        return {"factor": data} if isinstance(data, int | float | str) else data


CoverageRatio = Annotated[Fraction, Field(ge=0.01)]
PVWATTS_GCR = 0.4
_SANDIA_MODULE = "Canadian_Solar_CS5P_220M___2009_"
_KEYS_OF_MODEL = {
    "sandia": ("spectral_correction", "inverter"),
    "pvwatts": ("inverter_efficiency", "temperature_coefficient"),
}


class Solar(Section):
    """The keys that every study with modelled PV has."""

    model: Literal["sandia", "pvwatts"] = "sandia"
    """Sandia's models of a 2009 module on a micro-inverter, or PVWatts with a present-day module."""
    tracking: Tracking | None = None
    """Single-axis trackers; by default the panels are fixed."""
    bifacial: Bifacial | None = None
    """True, a bifaciality factor or these keys; by default modules have one active side."""
    loss: Loss = 0.14
    """System loss to everything but shade, reflection, heat and the inverters (Dobos 2014)."""
    albedo: Fraction = 0.25
    """Reflectance of the ground. With the model pvwatts the default is 0.2."""
    module: str | Module = _SANDIA_MODULE
    """For the model sandia, a name in pvlib's database. In a hybrid layout, also the module's size."""
    inverter: str = "ABB__MICRO_0_25_I_OUTD_US_208__208V_"
    """For the model sandia: the name in pvlib's CEC database of a micro-inverter for one module."""
    spectral_correction: bool = True
    """For the model sandia: whether to apply the module's air-mass correction."""
    inverter_efficiency: Annotated[Efficiency, Field(ge=0.5, le=0.995)] = 0.96
    """For the model pvwatts: the nominal efficiency of the inverters."""
    temperature_coefficient: Annotated[Number, Field(ge=-0.02, le=0)] = -0.0037
    """For the model pvwatts: the relative change of DC power for each kelvin of cell temperature."""

    derived_keys: ClassVar[tuple[str, ...]] = ("albedo", "module", "gcr")

    @field_validator("bifacial", mode="before")
    @classmethod
    def _from_switch(cls, value: Any) -> Any:
        return ({} if value else None) if isinstance(value, bool) else value

    @field_validator("module", mode="before")
    @classmethod
    def _size_is_checked_alone(cls, value: Any) -> Any:
        """So that a wrong size is not also reported as a wrong name."""
        return Module.model_validate(value) if isinstance(value, dict) else value

    @model_validator(mode="after")
    def _keys_suit_the_model(self) -> Self:
        other = "pvwatts" if self.model == "sandia" else "sandia"
        unused = [key for key in _KEYS_OF_MODEL[other] if not self.has_default(key)]
        if self.model == "pvwatts" and self.module_name != _SANDIA_MODULE:
            unused.append("a module's name")
        if unused:
            raise ValueError(f"{unused[0]} is for the model {other}; set `model: {other}`, or remove it")
        self.derive_defaults({"albedo": 0.25 if self.model == "sandia" else 0.2})
        return self

    @property
    def module_name(self) -> str:
        return self.module if isinstance(self.module, str) else _SANDIA_MODULE

    @property
    def module_size(self) -> Module:
        return Module() if isinstance(self.module, str) else self.module


class SizingSolar(Solar):
    tracking: SpacedTracking | None = None
    """Single-axis trackers; by default the panels are fixed."""
    gcr: CoverageRatio | None = None
    """Ground coverage ratio, for the shade between rows. The default is tracking.gcr, or else 0.4; but
    fixed one-sided panels under the model sandia have no row shade unless this is given."""
    ageing: AgeingCurve = HALF_PERCENT_A_YEAR
    """[age in years, share of power lost] pairs, joined by straight lines."""
    ageing_applies_to: Literal["dc", "ac"] = "dc"
    """Modules age before the inverters clip. `ac` ages the clipped power, as HyDesign does, and is the
    default with `battery.ageing: hydesign`."""

    derived_keys = (*Solar.derived_keys, "ageing_applies_to")

    @model_validator(mode="after")
    def _one_coverage_ratio(self) -> Self:
        tracking = self.tracking if isinstance(self.tracking, SpacedTracking) else None
        if tracking:
            self.derive_defaults({"gcr": tracking.gcr})
            if self.gcr != tracking.gcr and not tracking.has_default("gcr"):
                raise ValueError("gcr and tracking.gcr differ; remove one of the two")
        elif self.model == "pvwatts" or self.bifacial:
            self.derive_defaults({"gcr": PVWATTS_GCR})
        if self.gcr is None and (self.tracking or self.bifacial):
            raise ValueError("trackers and bifacial modules need the rows' gcr; give a number")
        return self


class AmongTurbines(Section):
    flicker: FlickerSettings = FlickerSettings()
    """The turbines' shadows on the panels."""
    setback: Annotated[Length, Field(gt=0)] | None = None
    """Least distance from a turbine to the panels [m]; by default wind.min_spacing."""


class HybridSolar(AmongTurbines, Solar):
    model: Literal["sandia", "pvwatts"] = "pvwatts"
    """Sandia's models of a 2009 module on a micro-inverter, or PVWatts with a present-day module."""
    module: str | Module = Module()
    """Rating and size of one module, which fix the rows' land; or a name for the model sandia."""


class CodesignSolar(AmongTurbines, SizingSolar):
    tracking: Tracking | None = None  # type: ignore[assignment]
    """Single-axis trackers; by default the panels are fixed."""
    gcr: CoverageRatio = PVWATTS_GCR
    """Ground coverage ratio, for the shade between rows; the default is PVWatts'."""
    layout: Literal["block", "fields"] = "block"
    """One rectangle that lies wholly on the site; or fields that fill the land between turbines and
    exclusions."""
