"""The table of firm power over all mixes and slices, and the choice of a mix."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hybrid_mdao.data.weather import Weather
from hybrid_mdao.disciplines.availability.convolution import PowerCurve, slice_table, sun_of, turbine_pieces
from hybrid_mdao.disciplines.component import PlantComponent
from hybrid_mdao.schema.land_mix import Availability

# As a share of the table's largest entry. Scaling would blow up such a column to full weight.
_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Land:
    """A plot [km2], the land [km2] that a turbine takes from the panels, and the most turbines that fit."""

    area: float
    footprint: float
    most_turbines: int

    @property
    def solar_areas(self) -> np.ndarray:
        """For 0, 1, ... turbines."""
        return np.maximum(self.area - self.footprint * np.arange(self.most_turbines + 1), 0)


def history_table(
    turbine_power: np.ndarray, ghi: np.ndarray, gains: np.ndarray, levels: np.ndarray, demand: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """What `slice_table` gives, from paired samples, with no fit and no assumption of independence."""
    power = np.sort(
        np.outer(np.arange(len(gains)), turbine_power) + np.outer(gains, np.maximum(ghi, 0)), axis=1
    )
    ranks = np.minimum(((1 - levels) * len(ghi) + 1e-9).astype(int), len(ghi) - 1)
    return power[:, ranks].T, (power < demand).mean(axis=1), np.maximum(demand - power, 0).mean(axis=1)


def scaled(table: np.ndarray) -> np.ndarray:
    """Each column over its largest entry; a column of zeros stays zero."""
    tops = table.max(axis=0)
    return np.divide(table, tops, out=np.zeros_like(table), where=tops > _ROUND_OFF * table.max())


def mix_scores(table: np.ndarray, hours: np.ndarray, rank_by: str) -> np.ndarray:
    return scaled(table).sum(axis=1) if rank_by == "scaled" else table @ hours


def best_mix(scores: np.ndarray) -> int:
    """Ties go to fewer turbines."""
    return int(np.argmax(scores >= scores.max() * (1 - _ROUND_OFF)))


class _OverMixes(PlantComponent):
    def initialize(self) -> None:
        self.declare_data("land", Land)
        self.declare_block("settings", Availability)
        self.options.declare(
            "n_slices", types=int, desc="Columns; those that the slicing does not use are zero"
        )

    @property
    def table_shape(self) -> tuple[int, int]:
        return self.options["land"].most_turbines + 1, self.options["n_slices"]


class MixTable(_OverMixes):
    """Firm power and shortfall for each mix and slice, by the chosen estimator and by the history."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_data("weather", Weather)
        self.declare_data("curve", PowerCurve)

    def setup(self) -> None:
        settings = self.options["settings"]
        self.add_input("equivalent_wind_speed", shape=self.options["weather"].axis.size)
        self.add_input("availability", val=settings.level)
        self.add_input("solar_efficiency")
        self.add_discrete_input("slices", val=None)
        self.add_discrete_input("fits", val=None)
        for name in ("firm_power", "fitted_firm_power", "history_firm_power", "supply_failure", "shortfall"):
            self.add_output(name, shape=self.table_shape)
        self.add_output("firm_power_curve", shape=(len(settings.levels), *self.table_shape))
        self.add_output("slice_hours", shape=self.options["n_slices"])

    def compute(self, inputs: Any, outputs: Any, discrete_inputs: Any, discrete_outputs: Any) -> None:
        weather, settings, curve = (self.options[name] for name in ("weather", "settings", "curve"))
        slices, fits = discrete_inputs["slices"], discrete_inputs["fits"]
        # km2 times W/m2 is MW.
        gains = inputs["solar_efficiency"] * self.options["land"].solar_areas
        levels = np.r_[inputs["availability"], settings.levels]
        turbine_power = np.interp(inputs["equivalent_wind_speed"], *curve)
        demands = np.broadcast_to(settings.demand or 0.0, 24)[weather.local_times.hour]
        outputs.set_val(0.0)
        outputs["slice_hours"][: len(slices.hours)] = slices.hours
        for column, steps in enumerate(slices.steps):
            mixes = gains, levels, float(demands[steps].mean())
            fitted = slice_table(turbine_pieces(fits.wind[column], curve), sun_of(fits.sun[column]), *mixes)
            history = history_table(turbine_power[steps], weather.ghi[steps], *mixes)
            firm, failure, shortfall = history if settings.estimator == "empirical" else fitted
            columns = {
                "firm_power": firm[0],
                "firm_power_curve": firm[1:],
                "fitted_firm_power": fitted[0][0],
                "history_firm_power": history[0][0],
                "supply_failure": failure,
                "shortfall": shortfall,
            }
            for name, values in columns.items():
                outputs[name][..., column] = values


class MixChoice(_OverMixes):
    """The best mix, or the one given, and what it delivers."""

    def initialize(self) -> None:
        super().initialize()
        self.options.declare(
            "n_turbines", None, types=int, allow_none=True, desc="A mix to take, not the best"
        )

    def setup(self) -> None:
        for name in ("firm_power", "supply_failure", "shortfall"):
            self.add_input(name, shape=self.table_shape)
        self.add_input("slice_hours", shape=self.options["n_slices"])
        self.add_output("mix_score", shape=self.table_shape[0])
        for name in (
            "n_turbines",
            "firm_energy",
            "wind_land_share",
            "solar_land_share",
            "loss_of_supply",
            "energy_not_served",
        ):
            self.add_output(name)

    def compute(self, inputs: Any, outputs: Any) -> None:
        land, hours, given = self.options["land"], inputs["slice_hours"], self.options["n_turbines"]
        outputs["mix_score"] = mix_scores(inputs["firm_power"], hours, self.options["settings"].rank_by)
        outputs["n_turbines"] = mix = best_mix(outputs["mix_score"]) if given is None else given
        outputs["firm_energy"] = inputs["firm_power"][mix] @ hours
        outputs["wind_land_share"] = mix * land.footprint / land.area
        outputs["solar_land_share"] = land.solar_areas[mix] / land.area
        outputs["loss_of_supply"] = inputs["supply_failure"][mix] @ hours / hours.sum()
        outputs["energy_not_served"] = inputs["shortfall"][mix] @ hours
