"""windIO plant files (IEA Wind Task 37), as keys of a case."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import shapely

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume, warn
from hybrid_mdao.readers.windio_farms import WindioFarm, farms_of, is_in_degrees, turbine_keys
from hybrid_mdao.readers.windio_resource import USED_KEYS, height_of, mean_of, rose_of, varies

if TYPE_CHECKING:
    from hybrid_mdao.schema.wind_layout import WindLayoutCase

_WAKE_MODELS = {
    "Jensen": "jensen",
    "Bastankhah2014": "bastankhah2014",
    "Bastankhah2016": "bastankhah2016",
    "TurbOPark": "turbopark",
}
_READS_TURBULENCE = ("bastankhah2016", "eddy_viscosity", "turbopark", "zong")
_SUPERPOSITIONS = {"squares": "Squared", "linear": "Linear", "largest": "Max"}
# windIO's default for a wake's growth.
_JENSEN_EXPANSION = 0.04


def case_for_windio(text: str, file: Path) -> dict[str, Any] | None:
    """A case that optimizes the file, if `text` is that of a windIO wind energy system."""
    keys = set(re.findall(r"(?m)^(\w+)\s*:", text))
    if {"site", "wind_farm"} <= keys and "study" not in keys:
        return {"study": "wind_layout", "windio": str(file), "optimize": {}}
    return None


def filled_from_windio(case: dict[str, Any], file: Path) -> dict[str, Any]:
    """The keys of `case`, with those that it leaves out taken from a windIO wind energy system."""
    blocks = {name: case.get(name) or {} for name in ("site", "wind", "design")}
    number = case.get("windio_farm", 1)
    if not (all(isinstance(block, dict) for block in blocks.values()) and isinstance(number, int)):
        return case
    site, wind, design = (dict(block) for block in blocks.values())
    if {"boundary", "exclusions", "wind_rose", "turbine", "wake", "x"} <= {*site, *wind, *design}:
        return case  # It was filled before, and the file may be slow to read.
    if not find_spec("windIO"):
        raise InputError("reading windIO needs its package: pip install 'hybrid-mdao[windio]'")
    try:
        _fill(_load(file), number, site, wind, design)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except KeyError as error:
        raise InputError(f"{file}: {error} is missing. Name a whole windIO wind energy system") from None
    except Exception as error:  # The loader passes on whatever its YAML and netCDF libraries raise.
        raise InputError(f"{file}: this is not a windIO wind energy system ({error!s:.200})") from None
    return {**case, "site": site, "wind": wind, "design": design}


def note_windio(case: "WindLayoutCase", combination: str) -> str | None:
    """Warn of what the case's windIO file has that changes energy and is not used. Returns its `crs`.

    `combination` is how the case's wake model adds deficits.
    """
    assert case.windio
    try:
        system = _load(case.windio)
        resource, farms = system["site"]["energy_resource"]["wind_resource"], farms_of(system)
        farm = farms[case.windio_farm - 1]
    except Exception:  # A stored case has all that it needs, and may have left the included files behind.
        assume(f"{case.windio.name} was not read again; the case has all its keys.")
        return None
    name, analysis = case.windio.name, _analysis(system)
    if any(other.x == farm.x and other.y == farm.y for other in case.site.neighbours):
        raise InputError(
            f"Farm {case.windio_farm} of {name} is among site.neighbours. Set windio_farm on {name} itself."
        )
    if len(farms) > 1:
        assume(
            f"Farm {case.windio_farm} of the {len(farms)} in {name} is designed, and the others are its "
            "neighbours; see windio_farm."
        )
    if any(each.n_layouts > 1 for each in farms):
        warn(f"{name}: a farm has several layouts, and only its first is used.")
    unused = [f"wind_resource.{key}" for key in resource if key not in USED_KEYS]
    unused += [f"analysis.{key}" for key in _unused_settings(analysis, combination)]
    if unused:
        warn(f"{name}: these keys can change the energy, but are not used: {', '.join(unused)}.")
    for key, value in {
        "turbulence_intensity": case.wind.turbulence_intensity,
        "density": case.wind.air_density,
    }.items():
        if value and varies(resource, key):
            warn(f"{name}: {key} varies, but one value, {value:.4g}, is used for all winds.")
    rose, heights = (
        case.site.wind_rose,
        {turbine["hub_height"] for each in farms for turbine in each.turbines.values() if turbine},
    )
    if case.wind.shear_exponent == 0 and "shear" not in resource and rose and heights != {rose.height}:
        warn(
            f"{name} has no shear, so its wind holds at every hub height. Set wind.shear_exponent to "
            "correct it."
        )
    return None if is_in_degrees(farm.crs) else farm.crs


def _load(file: Path) -> Any:
    import windIO

    return windIO.load_yaml(file)


def _fill(
    system: Any, number: int, site: dict[str, Any], wind: dict[str, Any], design: dict[str, Any]
) -> None:
    place, farms = system["site"], farms_of(system)
    if not 1 <= number <= len(farms):
        raise InputError(f"it has {len(farms)} wind farms. Set windio_farm from 1 to {len(farms)}")
    farm, others = farms[number - 1], farms[: number - 1] + farms[number:]
    _require_one_crs(place, farms)
    if "boundary" not in site:
        site["boundary"] = _outline(
            _boundary_of(farm, place["boundaries"]) if others else place["boundaries"]
        )
    if "exclusions" in place:
        site.setdefault("exclusions", [_outline(place["exclusions"])])
    neighbours = [] if "neighbours" in site else others
    own_from_file = not ({"turbine", "turbines"} & wind.keys() or "turbine" in design)
    described = {
        name: keys for each in [*[farm] * own_from_file, *neighbours] for name, keys in each.turbines.items()
    }
    if None in described.values():
        raise KeyError("turbines")
    by_name = bool(neighbours) or len(described) > 1
    if by_name:
        wind["turbines"] = {name: turbine_keys(keys) for name, keys in described.items()} | wind.get(
            "turbines", {}
        )
    elif own_from_file:
        wind["turbine"] = turbine_keys(described[farm.types[0]])
    if neighbours:
        site["neighbours"] = [each.placement(with_types=True) for each in neighbours]
    if not (design.get("layout") or design.get("x")) and design.get("n_turbines") in (None, len(farm.x)):
        design.update(farm.placement(with_types=by_name and own_from_file))
    elif by_name and own_from_file and len(farm.turbines) == 1:
        design["turbine"] = farm.types[0]
    if "wake" not in wind:
        wind["wake"] = _wake(_analysis(system).get("wind_deficit_model", {}))
    _fill_wind(
        place["energy_resource"]["wind_resource"],
        {keys["hub_height"] for keys in described.values()},
        site,
        wind,
    )


def _fill_wind(
    resource: dict[str, Any], hub_heights: set[float], site: dict[str, Any], wind: dict[str, Any]
) -> None:
    if not (site.get("wind_rose") or site.get("weather") or site.get("resource_grid")):
        site["wind_rose"] = {"file": rose_of(resource)}
        if height := height_of(resource):
            site["wind_rose"]["height"] = height
        if shear := resource.get("shear"):
            wind.setdefault("shear_exponent", shear["alpha"])
        elif len(hub_heights | {height} - {None}) > 1:
            wind.setdefault("shear_exponent", 0.0)
        if "density" in resource:
            wind.setdefault("air_density", mean_of(resource, "density"))
    choices = [wind["wake"], *(wind.get("compare_wakes") or [])]
    models = [choice.get("model") if isinstance(choice, dict) else choice for choice in choices]
    if any(model in _READS_TURBULENCE for model in models) and "turbulence_intensity" in resource:
        wind.setdefault("turbulence_intensity", mean_of(resource, "turbulence_intensity"))


def _require_one_crs(place: dict[str, Any], farms: list[WindioFarm]) -> None:
    rings = [ring for key in ("boundaries", "exclusions") for ring in place.get(key, {}).get("polygons", [])]
    named = {crs for crs in (*(ring.get("crs") for ring in rings), *(farm.crs for farm in farms)) if crs}
    if len(named) > 1:
        from pyproj import CRS

        first, *others = map(CRS.from_user_input, sorted(named))
        if not all(first.equals(other, ignore_axis_order=True) for other in others):
            raise InputError(
                f"it has several coordinate systems ({'; '.join(sorted(named))}). Give all in one"
            )


def _boundary_of(farm: WindioFarm, shape: dict[str, Any]) -> dict[str, Any]:
    """The polygons that hold most of a farm's turbines. Some stand on the edge of the next farm's."""
    if len(shape.get("polygons", [])) < 2:
        return shape
    outlines = [shapely.Polygon(zip(ring["x"], ring["y"], strict=True)) for ring in shape["polygons"]]
    distances = shapely.distance([[outline] for outline in outlines], shapely.points(farm.x, farm.y))
    holds, kept = distances <= distances.min(axis=0) + 1e-3 * outlines[0].length, []
    while holds.any():
        kept.append(int(holds.sum(axis=1).argmax()))
        holds = holds & ~holds[kept[-1]]
    return {"polygons": [shape["polygons"][number] for number in sorted(kept)]}


def _outline(shape: dict[str, Any]) -> dict[str, Any]:
    if circle := shape.get("circle"):
        return {"circle": circle["radius"], "center": [circle["center"]["x"], circle["center"]["y"]]}
    outline: dict[str, Any] = {
        "polygons": [list(zip(ring["x"], ring["y"], strict=True)) for ring in shape["polygons"]]
    }
    if crs := next(filter(None, (ring.get("crs") for ring in shape["polygons"])), None):
        outline["crs"] = crs
    return outline


def _analysis(system: dict[str, Any]) -> dict[str, Any]:
    attributes = system.get("attributes") or {}
    older = dict(attributes.get("analyses") or {})
    if "wake_model" in older:
        older["wind_deficit_model"] = older.pop("wake_model")
    return attributes.get("analysis") or older


def _unused_settings(analysis: dict[str, Any], combination: str) -> list[str]:
    """Those of the analysis that ask for something that the wake model does not do."""
    unused = []
    for key, value in analysis.items():
        if key == "superposition_model":
            is_met = (
                value.get("ws_superposition", _SUPERPOSITIONS[combination]) == _SUPERPOSITIONS[combination]
            )
        else:
            switched_off = not value or (
                isinstance(value, dict) and str(value.get("name")) == "None" and "name" in value
            )
            is_met = (
                key == "wind_deficit_model" or switched_off or (key, value) == ("axial_induction_model", "1D")
            )
        if not is_met:
            unused.append(key)
    return unused


def _wake(deficit: dict[str, Any]) -> dict[str, Any]:
    name, growth = deficit.get("name", "Bastankhah2014"), deficit.get("wake_expansion_coefficient", {})
    initial_width = 0.25 if name == "TurbOPark" else 0.2
    if (
        name not in _WAKE_MODELS
        or growth.get("k_b")
        or (name == "Bastankhah2016" and "k_a" in growth)
        or deficit.get("use_effective_ws")
        or deficit.get("ceps", initial_width) != initial_width
    ):
        raise InputError(
            f"its wake model, {name} with these settings, is not offered. Choose one as wind.wake"
        )
    expansion = growth.get("k_a", _JENSEN_EXPANSION if name == "Jensen" else None)
    return {"model": _WAKE_MODELS[name], **({} if expansion is None else {"expansion": expansion})}
