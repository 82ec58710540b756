"""Tables II to VI of Sengupta et al., for their plot and equipment on bundled weather.

Their own weather (GLDAS, 2001 to 2010) and rotor size were not published, so the numbers differ.
"""

import argparse

import hybrid_mdao as hm

PLOT = {
    "site.area": "20 acre",
    "wind": {
        "turbine": {
            "rotor_diameter": 35.9,
            "hub_height": 50,
            "efficiency": 0.42,
            "cut_in": 3,
            "rated_speed": 13,
            "cut_out": 25,
        },
        "air_density": 1.225,
        "footprint": "0.25 acre",
        "spacing_area": "2.5 acre",
    },
    "solar.efficiency": 0.12,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--estimator", default="kernel", choices=["kernel", "parametric", "empirical"])
    parser.add_argument("--quick", action="store_true", help="January and July only")
    args = parser.parse_args()
    hm.configure_jax()
    months = [1, 7] if args.quick else [1, 4, 7, 10]
    settings = {"estimator": args.estimator, "months": months, "levels": [0.4, 0.5, 0.6, 0.7, 0.8]}
    tables = hm.run(hm.load_case("land-mix", {**PLOT, "availability": settings}), save=False).tables
    shown = {
        "II: cross-validation score of wind speed": tables["slicing_scores"].round(4),
        "III: firm power in January, MW": tables["mix_table"].filter(regex="n_turbines|Jan").round(2),
        "IV: firm power in July, MW": tables["mix_table"].filter(regex="n_turbines|Jul").round(2),
        "V: January, scaled": tables["mix_table_scaled"].filter(regex="n_turbines|Jan").round(2),
        "VI: best mix and its firm energy in those months, MWh": tables["trade_off"].round(1),
    }
    for title, table in shown.items():
        print(f"\nTable {title}\n{table.to_string(index=False)}")
