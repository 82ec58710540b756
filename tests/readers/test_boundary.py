import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from pyproj import Geod

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.results.layout_files import points_geojson, position_table
from hybrid_mdao.schema.boundary import BoundedSite

SQUARE = [[100, 0], [0, 0], [0, 100], [100, 100]]
RING = [[-70.0, -33.0], [-69.97, -33.0], [-69.97, -32.98], [-70.0, -32.98], [-70.0, -33.0]]
HOLE = [[-69.99, -32.995], [-69.98, -32.995], [-69.98, -32.99], [-69.99, -32.995]]


def site_area(boundary, **keys):
    return load_site_area(BoundedSite(boundary=boundary, **keys))


def written(text, name="outline"):
    Path(name).write_text(text)
    return name


def kml_ring(ring):
    return f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in ring)}</coordinates></LinearRing>"


KML = (
    '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Polygon>'
    f"<outerBoundaryIs>{kml_ring(RING)}</outerBoundaryIs><innerBoundaryIs>{kml_ring(HOLE)}</innerBoundaryIs>"
    "</Polygon></Placemark></kml>"
)
GEOJSON = json.dumps({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [RING, HOLE]}})


def test_every_format_in_degrees_gives_the_geodesic_area():
    outer, hole = (abs(Geod(ellps="WGS84").polygon_area_perimeter(*np.array(r).T)[0]) for r in (RING, HOLE))
    with zipfile.ZipFile("site.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    table = written("Lat;Lon\n" + "\n".join(f"{y};{x}".replace(".", ",") for x, y in RING))
    site_areas = [site_area(file) for file in (written(KML, "a"), written(GEOJSON, "b"), "site.kmz")]
    site_areas.append(site_area(table, exclusions={"polygon": HOLE, "coordinates": "degrees"}))
    for found in site_areas:
        assert found.polygons.area == pytest.approx(outer - hole, rel=1e-6)
        assert len(found.polygons.geoms[0].interiors) == 1


def test_layouts_go_back_in_the_users_coordinates():
    site = site_area(written(GEOJSON))
    table, text = (
        write(site, *site.polygons.geoms[0].exterior.xy) for write in (position_table, points_geojson)
    )
    assert_allclose(table[["longitude", "latitude"]], RING, atol=1e-9, rtol=0)
    assert_allclose([point["geometry"]["coordinates"] for point in json.loads(text)["features"]], RING)
    assert position_table(site_area(SQUARE), [1], [2]).to_dict("list") == {"x": [1], "y": [2]}


def test_a_site_across_180_degrees():
    corners = [[179.99, 0], [-179.99, 0], [-179.99, 0.01], [179.99, 0.01]]
    area = site_area({"polygon": corners, "coordinates": "degrees"}).polygons.area
    assert area == pytest.approx(2226.4 * 1105.7, rel=1e-3)


def test_exclusions_keep_the_first_vertex_and_the_order():
    cut = site_area(SQUARE, exclusions=[{"polygon": [[50, 50], [200, 50], [50, 200]]}]).polygons
    assert list(cut.geoms[0].exterior.coords)[:3] == [(100, 0), (0, 0), (0, 100)]
    assert cut.area == 7500


def test_only_a_whole_circle_is_exact():
    assert site_area({"circle": "3 km"}).circle == 3000
    ring = site_area({"circle": 3000}, exclusions=[{"circle": 1000}])
    assert ring.circle is None
    assert ring.polygons.area == pytest.approx(8e6 * np.pi, rel=1e-4)


def test_several_polygons_in_kilometres():
    found = site_area(written("polygon,x_km,y_km\nb,5,0\nb,6,0\nb,5,1\na,0,0\na,2,0\na,0,2"))
    assert [polygon.area for polygon in found.polygons.geoms] == [5e5, 2e6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n0,0\n10,10\n10,0\n0,10", r"crosses or touches itself near \(5, 5\)"),
        ("x,y\n0,0\n10,10\n0,0", "fewer than three"),
        ("x,y\n8,45\n8.01,45\n8,45.01", "Set coordinates"),
        ("lon,lat\n30,120\n30.1,120\n30,120.1", "longitude first"),
        ('{"type": "Point", "coordinates": [1, 2]}', "holds no polygon"),
        ('<!DOCTYPE kml [<!ENTITY e SYSTEM "other.txt">]><kml>&e;</kml>', "DTDForbidden"),
        ("x,y\n" + "1,2\n" * 100_001, "limit of 100,000 vertices"),
    ],
    ids=range(7),
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        site_area(written(text))


def test_degrees_and_metres_do_not_mix():
    with pytest.raises(InputError, match="not of the boundary's kind"):
        site_area(SQUARE, exclusions=[written(GEOJSON)])


def test_no_usable_ground_lies_within_an_excluded_circle():
    site = BoundedSite(boundary={"circle": 3000}, exclusions=[{"circle": 900, "center": [100, 50]}])
    assert load_site_area(site).polygons.distance(shapely.Point(100, 50)) == pytest.approx(900, abs=1e-6)
