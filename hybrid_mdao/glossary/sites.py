"""Quantities of real turbines, neighbouring farms and terrain."""

from hybrid_mdao.glossary.quantity import SHARE

ENTRIES = {
    "turbine": ("", "The turbine type: its name in a case, and its number among the choices in a Problem"),
    "turbine_price_scale": ("", "Factor on the prices that turbine types have of their own"),
    "gross_farm_curve": ("MW", "The farm's power with no wakes, by wind direction and speed"),
    "loss_from_neighbours": ("MWh", "Energy per year that the neighbours' wakes take from the farm"),
    "loss_to_neighbours": ("MWh", "Energy per year that the farm's wakes take from the neighbours"),
    "neighbour_aep": ("MWh", "Energy per year of the neighbours beside the farm, with no loss but wakes"),
    "dwelling_distance": ("m", "Distance from a dwelling to the nearest tower"),
    "dwelling_noise": ("dBA", "Sound level at each dwelling"),
    "max_noise": ("dBA", "Sound level at the loudest dwelling"),
    "flicker_hours": ("h", "Shadow flicker per year at each dwelling, in the worst case"),
    "max_flicker_hours": ("h", "Shadow flicker per year at the worst dwelling, in the worst case"),
    "flicker_minutes": ("min", "Shadow flicker on a dwelling's worst day"),
    "neighbour_distance": ("m", "Least distance from a turbine of the farm to a neighbour's"),
    "wake_model_spread": (SHARE, "Range of the energy under the compared wake models, over the result's"),
    "mean_wind_speed": ("m/s", "Mean wind speed at the height of the resource grid"),
    "elevation": ("m", "Height of the ground above sea level"),
}
