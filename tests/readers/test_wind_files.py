"""Turbines' files, WAsP's climates and windIO plants."""

import copy
import tarfile
from math import gamma
from pathlib import Path

import numpy as np
import pytest

import hybrid_mdao as hm
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import collect_notes
from hybrid_mdao.disciplines.wind.turbine import evaluated
from hybrid_mdao.parts import load_turbine
from hybrid_mdao.readers.data_check import describe_data_file, is_case_file
from hybrid_mdao.readers.reference_turbines import read_reference_turbine, reference_names
from hybrid_mdao.readers.wasp_climate import read_lib, read_tab
from hybrid_mdao.readers.wasp_grid import read_resource_grid
from hybrid_mdao.readers.yaml_text import dump_yaml
from hybrid_mdao.studies.catalog import study_for
from tests.made_site import CURVE, grid_text, slope, written


def wtg(*tables):
    def table(density, watts):
        rows = zip((4, 12, 25), (watts / 10, watts, watts), strict=True)
        points = "".join(
            f'<DataPoint WindSpeed="{u}" PowerOutput="{p}" ThrustCoEfficient="0.7"/>' for u, p in rows
        )
        return (
            f'<PerformanceTable AirDensity="{density}" StationaryThrustCoEfficient="0.05">'
            f'<StartStopStrategy LowSpeedCutIn="4" HighSpeedCutOut="22"/>'
            f"<DataTable>{points}</DataTable></PerformanceTable>"
        )

    body = "".join(table(*each) for each in tables)
    return written("t.wtg", f'<WindTurbineGenerator RotorDiameter="100">{body}</WindTurbineGenerator>')


def power(turbine, *speeds):
    return evaluated(turbine.power, np.array(speeds, dtype=float))


def test_a_table_gives_no_power_outside_its_limits():
    keys = {"rotor_diameter": 110, "hub_height": 100, "curve": written("c.csv", CURVE)}
    assert power(load_turbine(keys), 1, 3.99, 4) == pytest.approx([0, 0, 0.1])
    limited = load_turbine(keys | {"cut_in": 6, "cut_out": 20, "rated_power": 2.1})
    assert power(limited, 5.9, 6, 9, 10, 19.9, 20) == pytest.approx([0, 0.65, 1.65, 2.1, 2.1, 0])
    assert evaluated(limited.thrust, np.array([5.0, 7, 21])) == pytest.approx([0, 0.8, 0])


@pytest.mark.parametrize("header", ["Thrust coef.", "Thrust coefficient (-)", "Ct [-]", "Thrust"])
def test_the_thrust_column_is_found(header):
    turbine = load_turbine(
        {"rotor_diameter": 110, "hub_height": 100, "curve": written("c.csv", CURVE.replace("ct", header))}
    )
    assert evaluated(turbine.thrust, np.array([10.0])) == pytest.approx(0.65)


def test_every_reference_turbine_keeps_its_limits():
    assert len(reference_names()) > 30
    for name in reference_names():
        sheet, turbine = read_reference_turbine(name), load_turbine({"reference": name, "hub_height": 160})
        values = np.interp(np.arange(0, 50, 0.01), turbine.power.speeds, turbine.power.values)
        assert not values[:100].any() and not values[4100:].any(), name
        assert 0.9 * sheet.rated_power < values.max() <= sheet.rated_power + 1e-12, name
    with pytest.raises(InputError, match=r"(?i)Did you mean 'NREL_Reference_5MW_126'"):
        load_turbine("NREL_Reference_5MW")
    assert not is_case_file(Path("turbines"))
    assert (
        "5 MW, rotor 126 m" in describe_data_file(Path("turbines"), {})["turbines"]["NREL_Reference_5MW_126"]
    )


def test_a_wasp_turbine():
    turbine = load_turbine({"file": wtg((1.0, 2e6), (1.225, 3e6), (1.225, 2.5e6)), "hub_height": 90})
    assert power(turbine, 3.9, 4, 22, 22.1) == pytest.approx([0, 0.3, 3, 0])
    assert evaluated(turbine.thrust, np.array([2.0, 10, 30])) == pytest.approx([0.05, 0.7, 0.05])
    in_thin_air = load_turbine({"file": wtg((1.0, 2e6)), "hub_height": 90})
    assert power(in_thin_air, 8 * np.cbrt(1 / 1.225)) == pytest.approx(1.1)
    with pytest.raises(InputError, match="Give hub_height"):
        load_turbine("t.wtg")
    with pytest.raises(InputError, match="cannot be read"):
        load_turbine({"file": written("cut.wtg", Path("t.wtg").read_text()[:-30])})


def test_real_turbine_files(shared):
    floris = load_turbine(str(shared / "data/real/nrel_5MW.yaml"))
    assert (floris.rotor_diameter, floris.hub_height) == (125.88, 90)
    assert power(floris, 2, 15, 26) == pytest.approx([0, 5, 0])
    data, speeds = shared / "data/sites", np.arange(3, 25.1, 0.25)
    table = load_turbine({"rotor_diameter": 112, "hub_height": 84, "curve": data / "turbine_v112.csv"})
    np.testing.assert_allclose(
        power(load_turbine({"file": data / "vestas_v112.wtg"}), *speeds), power(table, *speeds)
    )


@pytest.mark.parametrize(
    "saved",
    [
        lambda lines: lines,
        lambda lines: [lines[0], *(f"{line}\r" for line in reversed(lines[1:]))],
        lambda lines: [
            lines[0],
            *(" ".join(line.replace("100.0 8", " 100.0 8").split()) for line in lines[1:]),
        ],
        lambda lines: lines[1:],
    ],
)
def test_a_resource_grid_however_it_is_written(saved):
    grid = read_resource_grid(written("g.wrg", "\n".join(saved(grid_text(slope).splitlines()))))
    assert (grid.cell_size, grid.height, grid.elevation.max()) == (1000, 100, 120)
    np.testing.assert_allclose(grid.scale[:, 3], slope(*(grid.points / 1000 + 2), 3))


def test_wasp_climates():
    rose, height = read_tab(written("a.tab", "mast\n0 0 50\n2 2.0 10\n25 75\n1 10 0\n3 30 7\n"))
    assert (height, rose.directions.tolist(), rose.speeds.tolist()) == (50, [10, 190], [1, 4])
    np.testing.assert_allclose(rose.frequency, [[0.0625, 0.1875], [0, 0.75]])
    blocks = "".join(f"50 50\n{a} {a}\n2 2\n{a + 2} {a + 2}\n2 2\n" for a in (8, 6))
    climate = read_lib(written("a.lib", f"atlas\n2 2 2\n0.01 1\n50 200\n{blocks}"))
    mean = climate.rose(0.1, 100, np.arange(0, 40, 0.1)).describe()["mean speed [m/s]"]
    assert mean == pytest.approx(8 * gamma(1.5), rel=1e-4)
    assert "Global Wind Atlas" in describe_data_file(Path("a.lib"), {})["format"]
    with pytest.raises(InputError, match="height from 50 to 200"):
        climate.rose(0.1, 20, np.arange(30))


TURBINE = {
    "name": "t",
    "hub_height": 100.0,
    "rotor_diameter": 130.0,
    "performance": {
        "power_curve": {"power_wind_speeds": [3, 8, 12, 25], "power_values": [3e5, 2e6, 5e6, 5e6]},
        "Ct_curve": {"Ct_wind_speeds": [3, 25], "Ct_values": [0.8, 0.1]},
        "cutin_wind_speed": 4.0,
        "cutout_wind_speed": 20.0,
        "rated_power": 4.5e6,
    },
}
LAYOUT = {"coordinates": {"x": [0.0], "y": [0.0]}}


def windio_study(farm=None, analysis=None, **resource):
    pytest.importorskip("windIO")
    probability = {"data": [[0.1, 0.4, 0.2, 0.1], [0, 0.2, 0, 0]], "dims": ["wind_direction", "wind_speed"]}
    rose = {"wind_direction": [90.0, 270.0], "wind_speed": [3.5, 8.0, 15.0, 22.0], "probability": probability}
    site = {
        "boundaries": {"circle": {"center": {"x": 0, "y": 0}, "radius": 900}},
        "energy_resource": {"wind_resource": rose | resource},
    }
    system = {
        "site": site,
        "wind_farm": farm or {"layouts": [LAYOUT], "turbines": TURBINE},
        "attributes": {"analysis": analysis},
    }
    with collect_notes() as notes:
        return study_for(hm.load_case(written("system.yaml", dump_yaml(copy.deepcopy(system))))), notes


@pytest.mark.parametrize(
    "farm",
    [
        {"layouts": [LAYOUT], "turbine": TURBINE},
        {"layouts": {"initial_layout": LAYOUT}, "turbines": TURBINE},
        {"layouts": LAYOUT | {"turbine_types": [3]}, "turbine_types": {3: TURBINE}},
    ],
)
def test_windio_farms_and_turbine_limits(farm):
    study, notes = windio_study(farm)
    assert hm.evaluate(study.case, save=False).metrics["aep"] == pytest.approx(8760 * (0.6 * 2 + 0.2 * 4.5))
    assert not notes.warnings


def test_windio_keys_are_used_or_named():
    by_sector = {"data": [0.05, 0.2], "dims": ["wind_direction"]}
    analysis = {"wind_deficit_model": {"name": "TurbOPark"}, "blockage_model": {"name": "Rathmann"}}
    more = {
        "density": {"data": 1.0},
        "height": 50,
        "shear": {"alpha": 0.2, "h_ref": 100},
        "z0": {"data": 0.1},
    }
    study, notes = windio_study(analysis=analysis, turbulence_intensity=by_sector, **more)
    assert study.rose.speeds[1] == pytest.approx(8 * 2**0.2 / np.cbrt(1.225))
    assert study.farm.turbulence_intensity == pytest.approx(0.08)
    assert "wind_resource.z0, analysis.blockage_model" in notes.warnings[0]
    with pytest.raises(InputError, match="two climates"):
        windio_study(time=[0, 1])


def test_a_mixed_windio_farm_is_written_as_it_was_read():
    windio, crs = pytest.importorskip("windIO"), "+proj=utm +zone=31 +datum=WGS84"
    layout = {"coordinates": {"x": [0.0, 0.0], "y": [0.0, 800.0], "crs": crs}, "turbine_types": [1, 0]}
    study, _ = windio_study(
        {"layouts": [layout], "turbine_types": {0: TURBINE, 1: TURBINE | {"rotor_diameter": 140.0}}}
    )
    hm.evaluate(study.case, "run")
    windio.validate("run/wind_farm.yaml", "plant/wind_farm")
    farm = windio.load_yaml("run/wind_farm.yaml")
    assert farm["layouts"][0]["coordinates"]["crs"] == crs
    assert [farm["turbine_types"][n]["rotor_diameter"] for n in farm["layouts"][0]["turbine_types"]] == [
        140,
        130,
    ]


@pytest.mark.parametrize(
    ("archive", "file", "count", "neighbours", "rating"),
    [
        ("iea_740_10", "ROWP_Regular_System.yaml", 74, 0, 10),
        ("iea_2200_22", "wind_energy_system.yaml", 33, 67, 22),
        ("ard_01_02", "examples/01_onshore/inputs/windio.yaml", 25, 0, 3.4),
        ("ard_01_02", "examples/02_offshore_fixed/inputs/windio.yaml", 25, 0, 22),
    ],
)
def test_real_windio_plants(shared, archive, file, count, neighbours, rating):
    pytest.importorskip("windIO")
    with tarfile.open(shared / "data/real" / f"{archive}.tar.gz") as packed:
        packed.extractall(filter="data")
    study = study_for(hm.load_case(file))
    assert (study.count, study.farm.siting.n_neighbours, len(study.site_area.polygons.geoms)) == (
        count,
        neighbours,
        1,
    )
    assert study.farm.turbine.power.values.max() == pytest.approx(rating, rel=1e-3)
    if archive == "iea_740_10":
        gross = (
            count * 8.76 * study.rose.frequency.sum(axis=0) @ power(study.farm.turbine, *study.rose.speeds)
        )
        assert gross == pytest.approx(3607, rel=5e-3)
