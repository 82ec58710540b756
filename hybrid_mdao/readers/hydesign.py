"""HyDesign's parameter file as a sizing case."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.version import FORMAT
from hybrid_mdao.readers.case_file import set_key
from hybrid_mdao.readers.text import read_text
from hybrid_mdao.readers.yaml_text import dump_yaml, parse_yaml
from hybrid_mdao.schema.errors import checked
from hybrid_mdao.schema.sizing import SizingCase

_SAME_VALUE = {
    "latitude": "site.latitude",
    "longitude": "site.longitude",
    "altitude": "site.altitude",
    "G_MW": "market.grid_limit",
    "peak_hr_quantile": "market.peak_quantile",
    "n_full_power_hours_expected_per_day_at_peak_price": "market.peak_duty.hours_per_day",
    "share_WT_deg_types": "wind.ageing_shift_share",
    "battery_depth_of_discharge": "battery.depth_of_discharge",
    "battery_charge_efficiency": "battery.charge_efficiency battery.discharge_efficiency",
    "min_LoH": "battery.replacement_health",
    "max_num_batteries_allowed": "battery.max_batteries",
    "p_rated_ref": "costs.reference_turbine.rated_power",
    "d_ref": "costs.reference_turbine.rotor_diameter",
    "hh_ref": "costs.reference_turbine.hub_height",
    "wind_turbine_cost": "costs.wind_turbine_cost",
    "wind_civil_works_cost": "costs.wind_civil_cost",
    "wind_fixed_onm_cost": "costs.wind_fixed_om",
    "wind_variable_onm_cost": "costs.wind_variable_om",
    "solar_PV_cost": "costs.solar_module_cost",
    "solar_hardware_installation_cost": "costs.solar_installation_cost",
    "solar_inverter_cost": "costs.solar_inverter_cost",
    "solar_fixed_onm_cost": "costs.solar_fixed_om",
    "land_use_per_solar_MW": "costs.solar_land_use",
    "battery_energy_cost": "costs.battery_energy_cost",
    "battery_power_cost": "costs.battery_power_cost",
    "battery_BOP_installation_commissioning_cost": "costs.battery_plant_cost",
    "battery_control_system_cost": "costs.battery_control_cost",
    "battery_energy_onm_cost": "costs.battery_om",
    "battery_price_reduction_per_year": "costs.battery_price_decline",
    "hpp_BOS_soft_cost": "costs.balance_of_system_cost",
    "hpp_grid_connection_cost": "costs.grid_connection_cost",
    "land_cost": "costs.land_cost",
    "N_life": "finance.lifetime",
    "wind_WACC": "finance.wind_wacc",
    "solar_WACC": "finance.solar_wacc",
    "battery_WACC": "finance.battery_wacc",
    "tax_rate": "finance.tax_rate",
}
_AGEING = {"wind_deg": "wind.ageing", "pv_deg": "solar.ageing"}


@dataclass(frozen=True)
class ConvertedCase:
    text: str
    """The case as YAML. Comments at its top say what is left to add, and what was not used."""
    unused: list[str]
    """The keys of the parameter file that have no part in the case."""


def convert_hydesign(file: str | Path, overrides: Mapping[str, Any] | None = None) -> ConvertedCase:
    """A sizing case with the values of a HyDesign parameter file.

    Args:
        file: The parameter file, often called hpp_pars.yml.
        overrides: Further values by dotted key, such as site.latitude and site.weather.
    """
    file = Path(file)
    unused = parse_yaml(read_text(file), str(file))
    if not isinstance(unused, dict) or "G_MW" not in unused:
        raise InputError(
            f"{file}: there is no G_MW, so this is not a HyDesign parameter file. Name that file."
        )
    case: dict[str, Any] = {"format": FORMAT, "study": "sizing", "site": {}}
    try:
        values = _take_values(unused, file.absolute().parent)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{file}: wpp_efficiency must be a number, and each ageing list as long as its years ({error}). "
            "Correct that."
        ) from None
    for key, value in {**values, **(overrides or {})}.items():
        set_key(case, key, value, str(file))
    # All but the site, which the user may have yet to fill in.
    checked(SizingCase, {**case, "site": {"weather": file}}, f"{file}, as a case")
    to_add = [f"site.{key}" for key in ("latitude", "longitude", "weather") if key not in case["site"]]
    comments = [
        "A sizing case from a HyDesign parameter file.",
        f"Still to add: {', '.join([*to_add, 'a design or an optimize block'])}.",
        *(["Not used:", *(f"  {key!r}" for key in unused)] if unused else []),
    ]
    return ConvertedCase(
        "".join(f"# {line}\n" for line in comments) + dump_yaml(case), list(map(str, unused))
    )


def _take_values(parameters: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The case's values by dotted key. What is used is removed from `parameters`."""
    values: dict[str, Any] = {}
    for name, keys in _SAME_VALUE.items():
        if parameters.get(name) is not None:
            values |= dict.fromkeys(keys.split(), parameters.pop(name))
    if "wpp_efficiency" in parameters:
        values["wind.loss"] = round(1 - float(parameters.pop("wpp_efficiency")), 12)
    for name, key in _AGEING.items():
        if name in parameters and f"{name}_yr" in parameters:
            pairs = zip(parameters.pop(f"{name}_yr"), parameters.pop(name), strict=True)
            values[key] = [list(pair) for pair in pairs]
    tracking = str(parameters.get("tracking")).lower()
    if tracking in ("no", "false", "single_axis"):
        del parameters["tracking"]
        values |= {"solar.tracking": {}} if tracking == "single_axis" else {}
    weather = folder / str(parameters.get("input_ts_fn"))
    if weather.is_file():
        del parameters["input_ts_fn"]
        values["site.weather"] = [
            {"file": str(weather), "time_zone": "UTC", "irradiance_timing": "period_ending"}
        ]
    return values
