"""The drivers that a case can name."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from hybrid_mdao.drivers.base import RUN_OPTIONS, SearchDriver
from hybrid_mdao.errors import InputError, suggest
from hybrid_mdao.inputs.schema.optimize import DriverChoice, Optimize
from hybrid_mdao.notes import warn

# Each is imported when it is chosen. Paths start from the drivers package.
DRIVERS = {
    "cmaes": "cmaes.CMAESDriver",
    "cross_entropy": "cross_entropy.CrossEntropyDriver",
    "random_search": "population.RandomSearchDriver",
    "evolutionary": "genetic.EvolutionaryDriver",
    "genetic": "genetic.GeneticDriver",
    "annealing": "annealing.AnnealingDriver",
    "particle_swarm": "swarm.ParticleSwarmDriver",
    "pattern_search": "pattern_search.PatternSearchDriver",
    "ego": "ego.EGODriver",
    "ego_polish": "polished_ego.PolishedEGODriver",
    "codesign": "..studies.codesign.joint.JointDriver",
    "sequential": "..studies.codesign.sequential.SequentialDriver",
    "slsqp": "slsqp.SLSQPDriver",
    "ipopt": "ipopt.IPOPTDriver",
    "pyoptsparse": "pyoptsparse.PyOptSparseDriver",
    "snopt": "pyoptsparse.SNOPTDriver",
    "layout_search": "..studies.layout_search.driver.LayoutSearchDriver",
}
_OPENMDAO_OPTIONS = ("debug_print", "invalid_desvar_behavior")


def driver_class(name: str) -> type[SearchDriver]:
    if name not in DRIVERS:
        raise InputError(f"optimize.driver.name: there is no driver '{name}'. {suggest(name, DRIVERS)}")
    module, class_name = DRIVERS[name].rsplit(".", 1)
    return getattr(
        import_module(module if module[0] == "." else f".{module}", "hybrid_mdao.drivers"), class_name
    )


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
    if cell_size := getattr(optimize, "cell_size", None):
        if "cell_size" not in known:
            warn(f"optimize.cell_size has no effect: the driver {choice.name} uses no cells.")
        elif (choice.model_extra or {}).get("cell_size", cell_size) != cell_size:
            raise InputError("optimize.cell_size and optimize.driver.cell_size differ. Remove one of them.")
        else:
            driver.options["cell_size"] = cell_size
    for name, value in (choice.model_extra or {}).items():
        if name not in known:
            hint = f"Write it as optimize.{name}." if name in Optimize.model_fields else suggest(name, known)
            raise InputError(f"optimize.driver.{name}: the driver {choice.name} has no such option. {hint}")
        try:
            driver.options[name] = value
        except (TypeError, ValueError) as error:
            raise InputError(f"optimize.driver.{name}: {error} Correct the value.") from None
    return driver
