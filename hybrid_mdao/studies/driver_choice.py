"""The drivers that a case can name."""

from collections.abc import Callable
from typing import Any

from hybrid_mdao.common.catalog import Catalog
from hybrid_mdao.common.errors import InputError, suggest
from hybrid_mdao.common.notes import warn
from hybrid_mdao.drivers.base import RUN_OPTIONS, SearchDriver
from hybrid_mdao.schema.optimize import DriverChoice, Optimize

DRIVERS: Catalog[type[SearchDriver]] = Catalog(
    "hybrid_mdao.drivers",
    {
        "cmaes": "cmaes:CMAESDriver",
        "cross_entropy": "cross_entropy:CrossEntropyDriver",
        "random_search": "population:RandomSearchDriver",
        "evolutionary": "genetic:EvolutionaryDriver",
        "genetic": "genetic:GeneticDriver",
        "annealing": "annealing:AnnealingDriver",
        "particle_swarm": "swarm:ParticleSwarmDriver",
        "pattern_search": "pattern_search:PatternSearchDriver",
        "ego": "ego:EGODriver",
        "ego_polish": "polished_ego:PolishedEGODriver",
        "gradient_sizing": "gradient_sizing:GradientSizingDriver",
        "ego_turbines": "plant.turbine_choices:TurbineChoiceDriver",
        "codesign": "plant.codesign.joint:JointDriver",
        "sequential": "plant.codesign.sequential:SequentialDriver",
        "slsqp": "slsqp:SLSQPDriver",
        "ipopt": "ipopt:IPOPTDriver",
        "pyoptsparse": "pyoptsparse:PyOptSparseDriver",
        "snopt": "pyoptsparse:SNOPTDriver",
        "layout_search": "plant.layout_search.driver:LayoutSearchDriver",
    },
)
_OPENMDAO_OPTIONS = ("debug_print", "invalid_desvar_behavior")


def driver_class(name: str) -> type[SearchDriver]:
    if name not in DRIVERS:
        raise InputError(f"optimize.driver.name: there is no driver '{name}'. {suggest(name, DRIVERS)}")
    return DRIVERS[name]


def case_options(driver: SearchDriver) -> dict[str, Any]:
    """The options that a case may set under optimize.driver, with their values. They are all plain data."""
    recordable = dict(driver.options.items(recordable_only=True))
    return {
        name: value for name, value in recordable.items() if name not in (*RUN_OPTIONS, *_OPENMDAO_OPTIONS)
    }


def make_driver(
    optimize: Optimize, default: str, usual: Callable[[SearchDriver], dict[str, Any]]
) -> SearchDriver:
    """The case's options go over the `usual` ones of its study, and those over the driver's own."""
    choice = optimize.driver or DriverChoice(name=default)
    driver = driver_class(choice.name)(
        seed=optimize.seed, max_evaluations=optimize.max_evaluations, time_limit=optimize.time_limit
    )
    driver.options.update(usual(driver))
    known = case_options(driver)
    for name, value in optimize.driver_options().items():
        if name not in known:
            warn(f"optimize.{name} has no effect: the driver {choice.name} has no such option.")
        elif (choice.model_extra or {}).get(name, value) != value:
            raise InputError(f"optimize.{name} and optimize.driver.{name} differ. Remove one of them.")
        else:
            driver.options[name] = value
    for name, value in (choice.model_extra or {}).items():
        if name not in known:
            hint = f"Write it as optimize.{name}." if name in Optimize.model_fields else suggest(name, known)
            raise InputError(f"optimize.driver.{name}: the driver {choice.name} has no such option. {hint}")
        try:
            driver.options[name] = value
        except (TypeError, ValueError) as error:
            raise InputError(f"optimize.driver.{name}: {error} Correct the value.") from None
    return driver
