"""The land mix study: how many turbines a plot should have, with panels on the rest, for firm power."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.disciplines.availability.mix import best_mix, mix_scores, scaled
from hybrid_mdao.disciplines.availability.slices import SLICINGS
from hybrid_mdao.disciplines.wind.turbine_choice import rated_power
from hybrid_mdao.groups.base import Replacements
from hybrid_mdao.groups.land_mix import LandMixGroup
from hybrid_mdao.groups.turbine_inputs import load_turbine
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.land_mix import LandMixCase
from hybrid_mdao.studies.base import Outcome, Study, scalar

_NEAR_TIE, _DISAGREEMENT = 0.005, 0.05
_PLOTTED_CHANCES = np.linspace(0.01, 0.99, 50)


class LandMixStudy(Study[LandMixCase]):
    recorded = ("n_turbines", "firm_energy")

    def __init__(self, case: LandMixCase, replace: Replacements) -> None:
        super().__init__(case, replace)
        self.weather = load_weather(case.site, longest_step=3)
        if not self.weather.wind_speed or self.weather.ghi is None:
            raise InputError("This study needs both wind speed and GHI. Add the missing one to site.weather.")
        self.turbine = load_turbine(case.wind.turbine)
        assume("Panels lie flat and all turbines see the same wind: no wakes, shading or temperature loss.")
        if isinstance(case.availability.demand, list):
            assume(
                "Each slice has its mean demand, so peaks within a slice add nothing to the loss of supply."
            )

    def build_model(self, model: om.Group) -> None:
        case = self.case
        plot = LandMixGroup(
            weather=self.weather,
            area=case.site.area,
            turbine=self.turbine,
            replace=self.replace,
            n_turbines=case.design.n_turbines if self.scoring else None,
            **{name: getattr(case, name) for name in ("wind", "solar", "availability")},
        )
        model.add_subsystem("plot", plot, promotes=["*"])

    def outcome(self, problem: om.Problem) -> Outcome:
        slices, mix = problem.get_val("slices"), round(scalar(problem, "n_turbines"))
        firm, hours = problem.get_val("firm_power")[:, : len(slices.labels)], problem.get_val("slice_hours")
        names = ["firm_energy", "wind_land_share", "solar_land_share", "availability"]
        names += [] if self.case.availability.demand is None else ["loss_of_supply", "energy_not_served"]
        metrics: dict[str, Any] = {name: scalar(problem, name) for name in names}
        metrics |= {
            "history_firm_energy": problem.get_val("history_firm_power")[mix] @ hours,
            "slicing": slices.name,
        }
        self._warn_of_doubts(problem)
        count = {"n_turbines": np.arange(len(firm))}
        scores = {name: problem.get_val(name) for name in ("kernel_score", "weibull_score")}
        tables = {
            "mix_table": pd.DataFrame(count | dict(zip(slices.labels, firm.T, strict=True))),
            "mix_table_scaled": pd.DataFrame(count | dict(zip(slices.labels, scaled(firm).T, strict=True))),
            "mixes": pd.DataFrame(count | self._by_mix(problem)),
            "slicing_scores": pd.DataFrame({"slicing": SLICINGS, **scores}),
            "trade_off": self._trade_off(problem),
            "distributions": self._distributions(problem),
        }
        return Outcome({"n_turbines": mix}, metrics, tables)

    def describe(self) -> dict[str, Any]:
        turbines = {"most": self.case.most_turbines, "rating [MW]": rated_power(self.turbine)}
        return {"weather": self.weather.describe(), "turbines": turbines}

    def _by_mix(self, problem: om.Problem) -> dict[str, np.ndarray]:
        hours = problem.get_val("slice_hours")
        columns = {
            "mix_score": problem.get_val("mix_score"),
            "firm_energy": problem.get_val("firm_power") @ hours,
            "history_firm_energy": problem.get_val("history_firm_power") @ hours,
        }
        if self.case.availability.demand is not None:
            columns["loss_of_supply"] = problem.get_val("supply_failure") @ hours / hours.sum()
            columns["energy_not_served"] = problem.get_val("shortfall") @ hours
        return columns

    def _trade_off(self, problem: om.Problem) -> pd.DataFrame:
        settings, hours, rows = self.case.availability, problem.get_val("slice_hours"), []
        for level, table in zip(settings.levels, problem.get_val("firm_power_curve"), strict=True):
            mix = best_mix(mix_scores(table, hours, settings.rank_by))
            rows.append({"availability": level, "n_turbines": mix, "firm_energy": table[mix] @ hours})
        return pd.DataFrame(rows).sort_values("availability")

    def _distributions(self, problem: om.Problem) -> pd.DataFrame:
        """Quantiles of wind speed [m/s] and GHI [W/m2] in each slice, fitted and observed."""
        slices, fits, parts = problem.get_val("slices"), problem.get_val("fits"), []
        series = {"wind": problem.get_val("equivalent_wind_speed"), "sun": self.weather.ghi}
        for index, (label, steps) in enumerate(zip(slices.labels, slices.steps, strict=True)):
            columns = {"slice": label, "chance": _PLOTTED_CHANCES}
            for name, values in series.items():
                fit = getattr(fits, name)[index]
                columns[f"fitted_{name}"] = np.interp(_PLOTTED_CHANCES, fit.chance, fit.values).round(2)
                columns[f"observed_{name}"] = np.quantile(values[steps], _PLOTTED_CHANCES).round(2)
            parts.append(pd.DataFrame(columns))
        return pd.concat(parts, ignore_index=True)

    def _warn_of_doubts(self, problem: om.Problem) -> None:
        scores, hours = problem.get_val("mix_score"), problem.get_val("slice_hours")
        best = best_mix(scores)
        close = [str(mix) for mix in np.flatnonzero(scores >= (1 - _NEAR_TIE) * scores[best]) if mix != best]
        if scores[best] == 0:
            warn("No mix has any firm power at this availability. Lower availability.level.")
        elif close:
            others = ", ".join(close) if len(close) < 6 else f"{close[0]} to {close[-1]}"
            warn(
                f"A near tie: mixes with {others} turbines score within {_NEAR_TIE:.1%} "
                f"of the best, which has {best}."
            )
        routes = [problem.get_val(name) for name in ("fitted_firm_power", "history_firm_power")]
        mixes = [best_mix(mix_scores(table, hours, self.case.availability.rank_by)) for table in routes]
        energies = [table[best] @ hours for table in routes]
        if mixes[0] != mixes[1] or abs(energies[0] - energies[1]) > _DISAGREEMENT * max(energies):
            choice = "" if mixes[0] == mixes[1] else f" They choose {mixes[0]} and {mixes[1]} turbines."
            warn(
                f"The fitted distributions and the paired history disagree.{choice} With {best} turbines "
                f"they give {energies[0]:,.0f} and {energies[1]:,.0f} MWh of firm energy. "
                "The fit is poor, or wind depends on sun."
            )
