"""Quantities that are named after a generator or a load of the case. `{}` stands for its name."""

from hybrid_mdao.glossary.quantity import MONEY

GENERATOR_QUANTITIES = {
    "lifetime_{}_power": ("MW", "Available power of {} in each step of the life"),
    "{}_power": ("MW", "Available power of {} in each step, when new"),
    "{}_size": ("MW", "Rating of {}"),
    "{}_aep": ("MWh", "Energy available from {} per year, when new"),
    "{}_unit_capex": (f"{MONEY}/MW", "CAPEX of {} per MW"),
    "{}_fixed_om": (f"{MONEY}/MW/year", "Fixed O&M of {}"),
    "{}_variable_om": (f"{MONEY}/MWh", "Variable O&M and fuel of {}"),
    "{}_capex": (MONEY, "CAPEX of {}"),
    "{}_opex": (f"{MONEY}/year", "Fixed OPEX of {}"),
    "{}_dispatch": ("MW", "Planned power that is taken from {}"),
}
LOAD_QUANTITIES = {
    "{}_demand": ("MW", "Demand of {}"),
    "{}_served": ("MW", "Planned power to {}"),
}
