import pytest

import hybrid_mdao as hm


@pytest.mark.parametrize(
    ("example", "key", "text", "expected"),
    [
        ("sizing", "costs.wind_turbine_cost", "1200 EUR/kW", 1.2e6),
        ("sizing", "costs.wind_fixed_om", "12 €/kW/yr", 12e3),
        ("sizing", "costs.battery_energy_cost", "90 per kWh", 9e4),
        ("sizing", "costs.land_cost", "3000 eur/ha", 3e5),
        ("sizing", "market.price", "-0.045 EUR/kWh", -45),
        ("floating-wind", "costs.export_cable_cost", "5e5 $/km", 500),
        ("floating-wind", "costs.anchor_cost", "7 USD", 7),
    ],
)
def test_money_is_read_with_its_unit(example, key, text, expected):
    block, name = key.split(".")
    assert hm.load_case(example, {key: text}).model_dump()[block][name] == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["120 %", "1200 USD/kW", "1.2 MEUR/MW", "900 EUR/kWh", "900 EUR", "9 EUR/kW/year"]
)
def test_other_units_are_refused_with_the_right_one(text):
    with pytest.raises(hm.InputError, match=r"wind_turbine_cost.*EUR/MW"):
        hm.load_case("sizing", {"costs.wind_turbine_cost": text})


@pytest.mark.parametrize("example", ["sizing", "codesign"])
def test_plain_numbers_that_look_per_kilowatt_give_a_warning(example, caplog):
    slips = {"costs.wind_turbine_cost": 1200, "market.price": 0.045}
    hm.build_problem(example)
    hm.build_problem(hm.load_case(example, slips | {"currency": "kEUR"}))
    assert "kW" not in caplog.text
    hm.build_problem(hm.load_case(example, slips))
    assert "'1200 EUR/kW'" in caplog.text
    assert "EUR/kWh" in caplog.text
