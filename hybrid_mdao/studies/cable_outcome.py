"""What a result says of routed cables."""

import numpy as np
import pandas as pd

from hybrid_mdao.common import om
from hybrid_mdao.common.notes import warn, warn_infeasible
from hybrid_mdao.common.openmdao_private.systems import inputs_of
from hybrid_mdao.data.buildable_area import BuildableArea
from hybrid_mdao.disciplines.layout.constraints import FEASIBLE_WITHIN
from hybrid_mdao.disciplines.layout.routing.components import RoutedCables
from hybrid_mdao.disciplines.layout.routing.network import Network, Terminals
from hybrid_mdao.disciplines.layout.routing.planner import CablePlanner
from hybrid_mdao.disciplines.layout.routing.substation import SUBSTATION, SUBSTATION_CLEARANCE
from hybrid_mdao.results.layout_files import position_table
from hybrid_mdao.studies.base import Outcome, scalars

_CABLE_COLUMNS = ("cable_load", "cable_rating", "cable_section", "cable_circuits")
# In a farm of more turbines, some nearly always gain by sharing a feeder.
_FEW_TURBINES = 4


def route_final_cables(problem: om.Problem) -> None:
    """Route the layout at which the Problem stands thoroughly, and run the model with that network."""
    if cables := next(problem.model.system_iter(typ=RoutedCables), None):
        cables.route_thoroughly(inputs_of(cables))
        problem.model.run_solve_nonlinear()


def cable_outcome(problem: om.Problem, site_area: BuildableArea) -> Outcome:
    """With no tables if the cables are not routed."""
    outcome = Outcome(scalars(problem, SUBSTATION), scalars(problem, ["cable_length", "cable_cost"]))
    if outcome.design and problem.get_val("substation_room").min() < -FEASIBLE_WITHIN:
        warn_infeasible(
            f"the substation is off the cables' area, or within {SUBSTATION_CLEARANCE:g} m of a tower."
        )
    if cables := next(problem.model.system_iter(typ=RoutedCables), None):
        network, terminals, sizes = cables.routed(inputs_of(cables))
        _check_network(cables.options["planner"], network, terminals, sizes["cable_load"])
        ((x, x_end), (y, y_end)), lengths = (
            network.pieces(terminals.places),
            network.lengths(terminals.places),
        )
        columns = {"x": x, "y": y, "x_end": x_end, "y_end": y_end, "turbines_carried": network.turbines}
        columns |= {name: sizes[name] for name in _CABLE_COLUMNS if name in sizes}
        columns |= {name: lengths * sizes[name] for name in ("cable_length", "cable_cost") if name in sizes}
        outcome.tables["cables"] = pd.DataFrame(columns)
        outcome.tables["substation"] = position_table(site_area, *terminals.substations)
    return outcome


def _check_network(planner: CablePlanner, network: Network, terminals: Terminals, loads: np.ndarray) -> None:
    for what, points in (("turbine", terminals.turbines), ("PV field", terminals.fields)):
        if len(stranded := planner.unreachable(points)):
            warn_infeasible(
                f"no cable can reach {what} {', '.join(map(str, stranded + 1))} from a substation, within "
                "the "
                "site and round its exclusions. If cables may cross other land, set cables.may_leave_site."
            )
            return
    if crossings := network.crossings(terminals.places):
        warn_infeasible(f"the cables cross in {crossings} places.")
    is_star = (
        network.turbines.max()
        == 1
        < planner.capacity(loads[network.turbines.argmax()] / network.turbines.max())
    )
    if is_star and terminals.turbines.shape[1] > _FEW_TURBINES:
        warn(
            "Every turbine has a feeder of its own, as no router found a better network. It may cost too "
            "much."
        )
