"""One plant in several years of weather."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import openmdao.api as om

from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.groups.base import PlantGroup


class YearsGroup(PlantGroup):
    """A copy of a plant's Group for each weather year, named `year_0`, `year_1` and so on.

    The copies share the design inputs, and the promoted outputs are means over the years.
    """

    def initialize(self) -> None:
        self.declare_data("factory", Callable, desc="Makes the Group of a year from its number, from 0")
        self.options.declare("n_years", types=int, lower=1)
        self.declare_data("shared", Sequence, desc="Inputs that are the same in every year")
        self.declare_data("averaged", Sequence, desc="Scalar outputs to give as their mean")

    def setup(self) -> None:
        options, years = self.options, range(self.options["n_years"])
        for year in years:
            group = options["factory"](year)
            self.add_subsystem(f"year_{year}", group, promotes_inputs=list(options["shared"]))
        mean = self.add_subsystem("mean", om.AddSubtractComp(), promotes_outputs=["*"])
        for name in options["averaged"]:
            mean.add_equation(
                name,
                [f"{name}_{year}" for year in years],
                scaling_factors=np.full(len(years), 1 / len(years)),
                units=GLOSSARY[name].openmdao_unit,
                desc=f"{GLOSSARY[name].meaning}, as the mean of the weather years",
            )
            for year in years:
                self.connect(f"year_{year}.{name}", f"mean.{name}_{year}")


def over_years(
    factory: Callable[[int], om.Group], n_years: int, shared: Sequence[str], averaged: Sequence[str]
) -> om.Group:
    """A YearsGroup; or for one year the plant itself, so that all its variables stay promoted."""
    if n_years == 1:
        return factory(0)
    return YearsGroup(factory=factory, n_years=n_years, shared=shared, averaged=averaged)


def year_models(problem: om.Problem) -> list[Any]:
    """For each weather year, something whose `get_val` takes that year's promoted names."""
    for group in problem.model.system_iter(typ=YearsGroup):
        return [getattr(group, f"year_{year}") for year in range(group.options["n_years"])]
    return [problem]
