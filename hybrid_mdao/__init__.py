"""Size and lay out hybrid power plants with OpenMDAO.

Names load on first use, so that importing the package does not import JAX or OpenMDAO.
"""

from importlib import import_module
from typing import Any

from hybrid_mdao.version import __version__ as __version__

_PUBLIC = {
    "errors": ["InputError", "RunError"],
    "inputs.case_file": ["load_case"],
    "inputs.weather": ["Location", "Weather"],
    "inputs.weather_files": ["load_weather"],
    "inputs.hydesign": ["convert_hydesign"],
    "inputs.time_axis": ["TimeAxis"],
    "studies.runner": ["build_problem", "evaluate", "run"],
    "results.result": ["Result", "load_result"],
    "results.history": ["load_history"],
    "drivers.base": ["SearchDriver"],
    "drivers.ego": ["EGODriver"],
    "drivers.polished_ego": ["PolishedEGODriver"],
    "drivers.slsqp": ["SLSQPDriver"],
    "drivers.ipopt": ["IPOPTDriver"],
    "drivers.pyoptsparse": ["PyOptSparseDriver"],
    "disciplines.wind.wakes.model": ["Wake", "WakeModel"],
    "disciplines.wind.wakes.catalog": ["register_wake_model"],
    "groups.wind_layout": ["WindLayoutGroup"],
    "disciplines.wind.turbine": ["Turbine"],
    "disciplines.wind.farm_energy": ["FarmEnergy"],
    "disciplines.layout.region": ["Region"],
    "inputs.wind_rose": ["WindRose"],
    "studies.layout_search.driver": ["LayoutSearchDriver"],
    "groups.hybrid_layout": ["HybridLayoutGroup"],
    "drivers.genetic": ["EvolutionaryDriver", "GeneticDriver"],
    "drivers.annealing": ["AnnealingDriver"],
    "drivers.cmaes": ["CMAESDriver"],
    "drivers.cross_entropy": ["CrossEntropyDriver"],
    "drivers.swarm": ["ParticleSwarmDriver"],
    "drivers.pattern_search": ["PatternSearchDriver"],
    "studies.compare": ["compare"],
    "groups.offshore": ["FloatingWindGroup", "WaveArrayGroup"],
    "groups.codesign": ["CodesignGroup"],
    "groups.land_mix": ["LandMixGroup"],
    "drivers.population": ["RandomSearchDriver"],
    "drivers.executors": ["dask_cluster", "mpi_ranks"],
    "studies.sweep": ["sweep"],
    "groups.sizing": ["SizingGroup"],
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
