"""Cost of a turbine from the masses of its parts: NREL's cost and scaling model of 2015.

It is for three class I glass-fibre blades, two main bearings and a service crane, with no mark-ups.
"""

from typing import Any

_MAX_TIP_SPEED = 80.0
_DRIVETRAIN_EFFICIENCY = 0.9
_CRANE = 12_000.0
_CONNECTIONS_AND_CONTROLS_PER_KW = 41.85 + 21.15


def turbine_cost(rotor_diameter: Any, rated_power: Any, hub_height: Any) -> Any:
    """Cost [USD] from diameter [m], rating [MW] and hub height [m], as numbers or arrays."""
    kilowatts = 1000 * rated_power
    blade = 0.5 * (rotor_diameter / 2) ** 2.54
    torque = 1e6 * rated_power / _DRIVETRAIN_EFFICIENCY * (rotor_diameter / 2) / _MAX_TIP_SPEED
    kilograms_and_price = {
        "blades": (3 * blade, 14.6),
        "hub": (2.3 * blade + 1320, 3.9),
        "pitch system": (1.328 * (0.1295 * 3 * blade + 491.31) + 555, 22.1),
        "spinner": (15.5 * rotor_diameter - 980, 11.1),
        "main shaft": (13 * (blade * rated_power) ** 0.65 + 775, 11.9),
        "main bearings": (2e-4 * rotor_diameter**3.5, 4.5),
        "gearbox": (113 * (torque / 1000) ** 0.71, 12.9),
        "brake": (0.00122 * torque, 3.6254),
        "fast shaft": (0.19894 * kilowatts, 6.8),
        "generator": (2300 * rated_power + 3400, 12.4),
        "bedplate": (rotor_diameter**2.2, 2.9),
        "yaw system": (1.5 * 0.0009 * rotor_diameter**3.314, 8.3),
        "cooling": (0.08 * kilowatts, 124),
        "nacelle cover": (1.2817 * kilowatts + 428.19, 5.7),
        "platforms": (0.125 * rotor_diameter**2.2, 17.1),
        "transformer": (1915 * rated_power + 1910, 18.8),
        "tower": (19.828 * hub_height**2.0282, 2.9),
    }
    parts = sum(mass * price for mass, price in kilograms_and_price.values())
    return parts + _CRANE + _CONNECTIONS_AND_CONTROLS_PER_KW * kilowatts
