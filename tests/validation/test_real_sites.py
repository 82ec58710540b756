"""TurbOPark, mixed fleets, neighbours and terrain against PyWake 2.6.20."""

import json

import numpy as np
import pytest

import hybrid_mdao as hm
from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, turbine_speeds
from hybrid_mdao.parts import load_turbine, wake_model

slow = pytest.mark.slow
FAR_OUTLINE = {"polygon": [[-1e6, -1e7], [1e7, -1e7], [1e7, 1e7], [-1e6, 1e7]]}


def reference(shared, file):
    return json.loads((shared / "reference/sites" / f"{file}.json").read_text())


def case_of(inputs, data):
    wake = dict(inputs["wake"])
    del wake["scale_by"]
    wind = {
        "turbulence_intensity": wake.pop("turbulence_intensity", None),
        "shear_exponent": inputs.get("shear_exponent"),
    }
    if "A" in wake:
        wake["expansion"] = wake.pop("A")
    turbines = {name: keys | {"curve": data / keys["curve"]} for name, keys in inputs["turbines"].items()}
    site = {"boundary": FAR_OUTLINE}
    if "resource_grid" in inputs:
        site["resource_grid"] = data / inputs["resource_grid"]
    else:
        site["wind_rose"] = {"file": data / inputs["wind_rose"], "height": inputs.get("rose_height")}
    if "neighbour_layout" in inputs:
        site["neighbours"] = [
            {"layout": data / inputs["neighbour_layout"], "turbine": inputs["neighbour_type"]}
        ]
    design = {"layout": data / inputs["layout"], "turbine": inputs.get("layout_type")}
    return {
        "study": "wind_layout",
        "site": site,
        "wind": wind | {"turbines": turbines, "wake": wake},
        "design": design,
    }


@pytest.mark.parametrize(
    ("file", "name"),
    [
        pytest.param("turbopark", "corner_mirror", marks=slow),
        pytest.param("turbopark", "mirror", marks=slow),
        ("two_types", "bastankhah2014"),
        pytest.param("two_types", "turbopark", marks=slow),
        pytest.param("neighbour", "bastankhah2014", marks=slow),
        pytest.param("neighbour", "turbopark", marks=slow),
        pytest.param("terrain", "ridge", marks=slow),
        ("terrain", "grid"),
        pytest.param("terrain", "grid_turbopark", marks=slow),
    ],
)
def test_energy_and_gradient(shared, file, name):
    stored = reference(shared, file)["cases"][name]
    case, peer = case_of(stored["inputs"], shared / "data/sites"), stored["pywake"]
    # PyWake reads TurbOPark's disc mean from a table.
    of_energy, of_gradient = (1e-5, 1e-2) if case["wind"]["wake"]["model"] == "turbopark" else (1e-7, 1e-4)
    result = hm.evaluate(case, save=False)
    for metric in ("aep", "gross_aep"):
        assert result.metrics[metric] == pytest.approx(peer[metric], rel=of_energy)
    np.testing.assert_allclose(result.tables["layout"]["aep"], peer["turbine_aep"], rtol=of_energy)
    if file == "neighbour":
        assert result.metrics["loss_from_neighbours"] == pytest.approx(peer["loss_from_neighbour"], rel=1e-4)
        assert result.metrics["loss_to_neighbours"] == pytest.approx(peer["loss_to_neighbour"], rel=1e-4)
    if "d_aep_dx" in peer:
        problem = hm.build_problem(case)
        problem.setup()
        problem.run_model()
        ours = problem.compute_totals(["aep"], ["x", "y"], return_format="array").ravel()
        theirs = np.r_[peer["d_aep_dx"], peer["d_aep_dy"]]
        assert np.linalg.norm(ours - theirs) < of_gradient * np.linalg.norm(theirs)


@pytest.mark.parametrize("mirror", [True, False])
def test_speed_behind_one_turbine(shared, mirror):
    turbine = load_turbine(
        {"rotor_diameter": 80, "hub_height": 70, "curve": shared / "data/sites/turbine_v80.csv"}
    )
    model, inflow = (
        wake_model({"model": "turbopark", "ground_mirror": mirror}),
        Inflow(np.array([270.0]), np.array([8.0]), 0.07),
    )
    for row in reference(shared, "turbopark")["two_turbines"]["pywake"]:
        fleet = Fleet(np.array([0.0, row["downwind"]]), np.array([0.0, row["crosswind"]]), turbine)
        expected = row["speed_mirror" if mirror else "speed_no_mirror"]
        assert turbine_speeds(model, fleet, inflow)[0, 0, 1] == pytest.approx(expected, abs=1e-4)


@slow
def test_a_resource_file_scores_the_layout_at_its_points(shared):
    stored, data = reference(shared, "terrain")["cases"]["ridge"], shared / "data/sites"
    case = case_of(stored["inputs"] | {"resource_grid": "ficticio_ridge_70m.rsf"}, data)
    # Its values are rounded, and its speed bins refer to the mean of its own eight points.
    assert hm.evaluate(case, save=False).metrics["aep"] == pytest.approx(stored["pywake"]["aep"], rel=5e-3)
    with pytest.raises(hm.InputError, match="single points"):
        hm.run(case | {"optimize": {}}, save=False)


@pytest.mark.slow
def test_measured_wakes(shared, script):
    stored = reference(shared, "measured_wakes")["cases"]
    rows = [
        line.split("|")[1:-1] for line in script("measured_wakes.py", shared / "data/sites").splitlines()[2:]
    ]
    assert len(rows) == 8
    farms = ("horns_rev_1_rows", "lillgrund_rows", "wieringermeer_rows", "lillgrund_efficiency")
    for model, *cells in rows:
        name = model.strip(" `").replace("turbopark", "pywake_turbopark")
        for farm, cell in zip(farms, cells, strict=True):
            expected = [100 * stored[farm][name][key] for key in ("bias", "rms")]
            assert [float(part) for part in cell.split("/")] == pytest.approx(expected, abs=0.2), (name, farm)
