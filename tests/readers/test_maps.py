"""Parcels, coordinate systems and GIS files."""

import gzip
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose
from pyproj import Geod, Proj, Transformer

import hybrid_mdao as hm
from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.maps.files import checked_features, in_local_frame, read_features
from hybrid_mdao.results.layout_files import points_geojson
from tests.readers.reading import SAMPLES, check, file_of, positions, site_area, with_warnings

GEOD = Geod(ellps="WGS84")
CORNERS = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
PARCELS = ["0,0", "1000,0", "1000,1000", "0,1000", "3000,0", "4000,0", "4000,1000", "3000,1000"]


def in_crs(code, place, points):
    """Points that are true metres east and north of a place."""
    degrees = Proj(proj="aeqd", lon_0=place[0], lat_0=place[1], ellps="WGS84")(*points, inverse=True)
    return np.array(Transformer.from_crs(4326, code, always_xy=True).transform(*degrees))


def geojson(shapes, code=None, name="map.geojson"):
    features = [
        {"type": "Feature", "properties": {"name": label}, "geometry": shape.__geo_interface__}
        for label, shape in shapes.items()
    ]
    crs = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}} if code else {}
    return file_of(json.dumps({"type": "FeatureCollection", "features": features, **crs}), name)


def square(code, place, half, name="map.geojson"):
    return geojson({"square": shapely.Polygon(in_crs(code, place, half * CORNERS).T)}, code, name)


def labelled(header, labels):
    return f"{header},x,y\n" + "\n".join(f"{label},{row}" for label, row in zip(labels, PARCELS, strict=True))


@pytest.mark.parametrize(
    "given",
    [
        "b_zone.csv",
        "b_blank.csv",
        labelled("vertex", "12341234"),
        labelled("point", ["A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4"]),
        labelled("Flurstück", "77779999"),
        labelled("name", ["West", "", "", "", "East", "", "", ""]),
        "\n".join(["x,y", *PARCELS[:4], PARCELS[0], *PARCELS[4:], PARCELS[4]]),
        "\n".join(["x,y", *PARCELS[:4], "East", "x,y", *PARCELS[4:]]),
    ],
    ids=range(8),
)
def test_parcels_are_told_apart(given):
    assert [part.area for part in site_area(file_of(given)).polygons.geoms] == [1e6, 1e6]


def test_a_stray_empty_line_does_not_cut_the_site_into_slivers():
    with pytest.raises(InputError, match="much larger one"):
        site_area(file_of("x,y\n0,0\n500,-10\n1000,0\n\n1000,1000\n500,1010\n0,1000"))


def test_a_polygon_that_is_too_short_is_named():
    with pytest.raises(InputError, match="polygon 'B' from line 5"):
        site_area(file_of("b_bad.csv"))


def test_hemispheres_and_minutes():
    assert_allclose(site_area(file_of("b_latlon_hemi2.csv")).origin, (-68.042, -25.03))
    assert_allclose(site_area(file_of("b_dms.csv")).origin, (8 + 1 / 60 + 43 / 3600, 45 + 2 / 60 + 9 / 3600))
    with_exponents = "lat (°S),lon (°W)\n2.5E+01,6.8E+01\n2.51E+01,6.8E+01\n2.5E+01,6.81E+01"
    assert_allclose(site_area(file_of(with_exponents)).origin, (-68.05, -25.05))
    by_column = "lat,ns,lon,ew\n25,S,68,W\n25.1,S,68,W\n25,S,68.1,W"
    assert_allclose(site_area(file_of(by_column)).origin, (-68.05, -25.05))


@pytest.mark.parametrize(
    ("code", "place"),
    [
        (32632, (9, 55)),
        (3857, (9, 55)),
        (4087, (9, 55)),
        (3035, (-9, 53.5)),
        (27700, (-6.5, 58.2)),
        (2048, (19, -33)),  # Its axes point west and south.
        (2277, (-98, 31)),  # In feet.
        (4230, (3, 56)),
        (4301, (140, 38)),
    ],
)
def test_any_crs_gives_true_distances_and_true_north_and_is_written_back(code, place):
    site = site_area(square(code, place, 1000))
    local = np.array(site.polygons.geoms[0].exterior.xy)
    assert_allclose(local - np.array(site.false_origin)[:, None], 1000 * CORNERS, atol=0.5)
    assert GEOD.inv(*place, *site.to_wgs84(*site.false_origin))[2] < 0.5
    written = json.loads(points_geojson(site, *local))
    assert written["crs"]["properties"]["name"].endswith(str(code))
    points = np.array([feature["geometry"]["coordinates"] for feature in written["features"]]).T
    assert_allclose(points, in_crs(code, place, 1000 * CORNERS), rtol=1e-11)


def test_files_in_different_systems_meet():
    site = site_area(square(27700, (-2, 54), 1000), exclusions=[square(4326, (-2, 54), 500, "hole.geojson")])
    hole = np.array(site.polygons.geoms[0].interiors[0].xy) - np.array(site.false_origin)[:, None]
    assert_allclose(np.abs(hole), 500, atol=0.5)


def test_bare_metres_stay_as_they_are_unless_crs_names_them():
    corners = in_crs(3035, (-9, 53.5), 1000 * CORNERS).T
    bare = site_area(corners.tolist())
    assert (bare.origin, shapely.get_coordinates(bare.polygons).tolist()) == (None, corners.tolist())
    assert_allclose(site_area({"polygon": corners.tolist(), "crs": 3035}).origin, (-9, 53.5), atol=1e-5)
    assert_allclose(bare.placed_at(5, 50).to_wgs84(0, 0), (5, 50), atol=1e-6)


def test_one_farm_in_two_systems_gives_one_result_in_each_systems_coordinates():
    place, farm = (-9, 53.5), 650.0 * np.mgrid[-1:2, -1:2].reshape(2, -1)
    rose = pd.DataFrame({"direction": [260, 270], "speed": 9.0, "frequency": 0.5})
    case = {
        "study": "wind_layout",
        "wind": {"turbine": {"rotor_diameter": 130, "hub_height": 110, "rated_power": 4}},
    }
    losses = []
    for boundary, points in [
        ({"circle": 2000}, farm),
        (square(3035, place, 2000), in_crs(3035, place, farm)),
    ]:
        design = dict(zip("xy", points.tolist(), strict=True))
        result = hm.evaluate(
            case | {"site": {"boundary": boundary, "wind_rose": rose}, "design": design}, save=False
        )
        assert_allclose([result.design["x"], result.design["y"]], points, atol=1e-6, rtol=0)
        assert_allclose(result.tables["layout"][["x", "y"]].T, points, atol=1e-6, rtol=0)
        losses.append(result.metrics["wake_loss"])
    assert losses[1] == pytest.approx(losses[0], rel=1e-4)
    assert_allclose(
        positions(site_area(boundary), layout=result.tables["layout"]).std(axis=1), farm.std(axis=1)
    )


@pytest.mark.parametrize("name", ["boundary_shp.zip", "boundary.gpkg", "box.shp"])
def test_shapefiles_and_geopackages(name):
    pytest.importorskip("pyogrio")
    with zipfile.ZipFile(SAMPLES / "boundary_shp.zip") as archive:
        archive.extractall()
    # UTM shrinks lengths by 0.9996 on its central meridian.
    assert check(Path(name) if name == "box.shp" else name)["area [km2]"] == pytest.approx(
        6 / 0.9996**2, rel=1e-5
    )


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"hybrid-mdao\[gis\]"):
        check("boundary.gpkg")


def test_a_layout_as_points():
    site = site_area({"circle": 3000, "center": [5, 55], "coordinates": "degrees"})
    assert np.hypot(*np.diff(positions(site, layout=file_of("layout_points.geojson")))) == pytest.approx(
        557, abs=0.5
    )
    assert check("layout_points.geojson")["points"] == 2
    file = geojson({"T1": shapely.Point(5, 55), "Substation": shapely.Point(5.01, 55)})
    assert "also 'Substation'" in with_warnings(positions, site, layout=file)[1]
    assert_allclose(positions(site, layout=file, layout_select="t*"), [[0], [0]], atol=1e-6)


@pytest.mark.parametrize(
    ("name", "cut"), [("kml_edge_exclusion.kml", (5.02, 5.03)), ("kml_inner_exclusion.kml", (5.01, 5.02))]
)
def test_a_boundary_and_its_exclusions_in_one_file(name, cut):
    with pytest.raises(InputError, match=r"'Site Boundary 1', 'Site Exclusion 1'.*select"):
        check(name)
    boxes = shapely.box(5, 50, 5.03, 50.02), shapely.box(cut[0], 50.005, cut[1], 50.015)
    whole, excluded = (GEOD.geometry_area_perimeter(box)[0] for box in boxes)
    file = file_of(name)
    site = site_area(
        {"file": file, "select": "*boundary*"}, exclusions={"file": file, "select": {"name": "* Exclusion ?"}}
    )
    assert site.polygons.area == pytest.approx(whole - excluded, rel=1e-3)
    with pytest.raises(InputError, match="Choose from 'Site Boundary 1'"):
        check(name, select="lease")


def test_a_real_kml_names_its_invalid_polygons(shared):
    file = Path("layout.kml")
    file.write_bytes(gzip.decompress((shared / "data/real/hopp_layout_example.kml.gz").read_bytes()))
    whole = site_area({"file": file, "select": "*Boundary*"})
    site, warnings = with_warnings(
        site_area, {"file": file, "select": "*Boundary*"}, exclusions={"file": file, "select": "*Exclusion*"}
    )
    assert warnings.partition("cross themselves")[0].count("Site Exclusion") == 4
    assert 0 < site.polygons.area < whole.polygons.area


def test_bare_rings_and_nearly_closed_lines_are_areas():
    ring = " ".join(f"{x},{y}" for x, y in in_crs(4326, (9, 55), 250 * CORNERS).T)
    kml = file_of(
        f"<kml><Placemark><LinearRing><coordinates>{ring}</coordinates></LinearRing></Placemark></kml>"
    )
    assert site_area(square(4326, (9, 55), 1000), exclusions=[kml]).polygons.area == pytest.approx(
        3.75e6, rel=1e-5
    )
    assert "ends 44.5 m from its start" in check("nearly_closed_line.geojson")["warnings"][0]


def test_features_of_any_geometry_come_into_the_local_frame():
    road = shapely.LineString(in_crs(3857, (9, 55), np.array([[0, 300], [0, 400]])).T)
    features = checked_features(read_features(geojson({"road": road}, 3857, "road.geojson")), "road")
    (local,) = in_local_frame(features, site_area(square(4326, (9, 55), 1000)), "road")
    assert (local.name, local.geometry.length) == ("road", pytest.approx(500))


def test_what_is_far_from_the_site_is_refused():
    boundary = square(4326, (9, 55), 1000)
    with pytest.raises(InputError, match=r"exclusion lies 11. km from the site"):
        site_area(boundary, exclusions=[square(4326, (9, 56.02), 100, "far.geojson")])
    with pytest.raises(InputError, match=r"site\.substation lies .* longitude first"):
        site_area(boundary).local_point((55, 9), "site.substation")
