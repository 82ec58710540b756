from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao.disciplines.availability.slices import slices_of
from hybrid_mdao.schema.land_mix import Availability


@cache
def chosen(**settings):
    overrides = {f"availability.{key}": value for key, value in settings.items()}
    return hm.run(hm.load_case("land-mix", overrides), save=False)


def test_the_reference_case_runs_as_written(shared):
    result = hm.run(shared / "cases/land-mix.yaml", "out")
    table = pd.read_csv("out/mix_table.csv", index_col="n_turbines")
    assert table.shape == (9, 96)
    assert result.design["n_turbines"] == (table / table.max()).sum(axis=1).idxmax()
    assert result.metrics["wind_land_share"] == pytest.approx(result.design["n_turbines"] * 0.25 / 20)
    assert Path("out/report.html").read_text().count("<img") == 5


@pytest.mark.parametrize(("name", "count"), [("month", 12), ("week", 52), ("month_6h", 48), ("month_3h", 96)])
def test_slices_cover_the_year_once(weather, name, count):
    slices = slices_of(weather, name, Availability())
    assert (len(slices.steps), slices.hours.sum()) == (count, 8760)
    assert sorted(np.concatenate(slices.steps)) == list(range(8760))


def test_slices_are_in_local_time(weather):
    slices = slices_of(replace(weather, utc_offset=5.5), "month_3h", Availability(months=[3]))
    sun = {label: weather.ghi[steps].mean() for label, steps in zip(slices.labels, slices.steps, strict=True)}
    assert (max(sun, key=sun.get), sun["Mar 22-01"], sun["Mar 01-04"]) == ("Mar 10-13", 0, 0)


@pytest.mark.slow
def test_the_estimators_roughly_agree():
    results = [
        chosen(estimator=name, rank_by="firm_energy").tables["mixes"]
        for name in ("empirical", "kernel", "parametric")
    ]
    for fitted in results[1:]:
        np.testing.assert_allclose(fitted["firm_energy"], results[0]["firm_energy"], rtol=0.15)
        np.testing.assert_allclose(fitted["loss_of_supply"], results[0]["loss_of_supply"], atol=0.03)


def test_auto_takes_the_lowest_score_and_a_design_is_scored_as_given():
    result = chosen(slicing="auto")
    assert (
        result.metrics["slicing"]
        == result.tables["slicing_scores"].set_index("slicing")["kernel_score"].idxmin()
    )
    other = hm.evaluate(
        hm.load_case("land-mix", {"availability.slicing": "auto", "design.n_turbines": 3}), save=False
    )
    assert other.metrics["firm_energy"] == pytest.approx(result.tables["mixes"]["firm_energy"][3])


def test_doubts_are_told():
    assert any("near tie" in text for text in chosen(rank_by="firm_energy").warnings)
    assert any(
        "disagree" in text for text in chosen(slicing="month", estimator="parametric", level=0.4).warnings
    )


def test_a_tabulated_curve_gives_what_its_formula_does():
    speeds = np.r_[2.999, np.linspace(3, 12, 91), 25, 25.001]
    kilowatts = (
        0.42
        * 0.6125
        * np.pi
        * 18**2
        * np.where((speeds >= 3) & (speeds <= 25), np.minimum(speeds, 12), 0) ** 3
        / 1e3
    )
    curve = pd.DataFrame({"speed": speeds, "power_kw": kilowatts})
    case = hm.load_case(
        "land-mix", {"wind.turbine": {"rotor_diameter": 36, "hub_height": 50, "curve": curve}}
    )
    assert hm.run(case, save=False).metrics["firm_energy"] == pytest.approx(
        chosen().metrics["firm_energy"], rel=1e-3
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"availability.level": 70}, r"availability\.level is 70: .*write 0\.7"),
        ({"site.area": "1 ha"}, "less than one turbine needs"),
        ({"availability.min_samples": 100}, "too few samples: 8[47], .* coarser slicing"),
        ({"wind.turbine.rated_power": 1}, "exactly one"),
    ],
)
def test_bad_input_names_the_cause(overrides, message):
    with pytest.raises(hm.InputError, match=message):
        hm.run(hm.load_case("land-mix", overrides), save=False)
