"""The year's dispatch as one convex program (after Murcia Leon et al., HyDesign).

With perfect foresight it maximizes the bids' profit less the penalty, the cycling cost and the ramp cost.
A small quadratic cost on battery power picks one schedule out of the many that tie, so the result depends
on nothing but the inputs. The battery starts and ends half full, or at its lowest level if that is higher.
"""

from typing import Any, NamedTuple

import numpy as np

from hybrid_mdao.common import om
from hybrid_mdao.common.errors import RunError
from hybrid_mdao.disciplines.operation import riccati
from hybrid_mdao.disciplines.operation.bids import Bid, BidList
from hybrid_mdao.disciplines.operation.interior_point import minimize
from hybrid_mdao.disciplines.operation.riccati import Structure, limit_rows, variable_rows
from hybrid_mdao.schema.battery import Battery

# In units of battery power and mean price.
_CURVATURE, _COST_OF_DELAY = 5e-4, 1e-6
# A ramp that cost nothing would have no upper bound.
_LEAST_RAMP_COST = 1e-6
# An interior-point method needs room between a bid's limits. In units of battery power.
_LEAST_ROOM = 1e-7
# A bid of thousands of price units, such as a data centre's lost load, keeps the solver from converging.
_MOST_PRICE_UNITS = 500


class NotConvergedError(RunError, om.AnalysisError):
    """OpenMDAO's drivers take it as a bad point and carry on."""


def start_level(battery: Battery) -> float:
    """State of charge, as a share of capacity, with which each year starts and ends."""
    return max(0.5, 1 - battery.depth_of_discharge)


class Plant(NamedTuple):
    """What the dispatch has to work with: power [MW], energy [MWh] and money, partly by generator."""

    generation: dict[str, Any]
    variable_om: dict[str, Any]
    grid_limit: Any
    battery_power: Any
    battery_energy: Any
    ramp_penalty: Any


class Program:
    """What stays the same for every plant: one year's bids, the battery's settings and the ramp's price."""

    def __init__(self, bids: BidList, battery: Battery, ramp_price: np.ndarray) -> None:
        self.battery, self.obligation, self.om_growth = battery, bids.obligation, bids.om_growth.item()
        self.size, self.step = len(ramp_price), bids.step
        self.free_generators = [name for bid in bids.bids if _is_free(bid) for name in bid.generators]
        self.bids = [bid for bid in bids.bids if not _is_free(bid)]
        self.structure = self._structure()
        self.price_unit = self._price_unit()
        self.ramp_cost = ramp_price / (self.price_unit * self.step)

    def cost(self, plant: Plant, fixed: bool = True) -> np.ndarray:
        """Per hour of a step, so that the scale does not depend on the step.

        Without `fixed`, linear in the plant.
        """
        flat = np.zeros((riccati.FIRST_BID + len(self.bids)) * self.size + self._n_periods)
        rows, shortfall = variable_rows(flat, self.structure)
        rows[riccati.RAMP] = plant.ramp_penalty * self.ramp_cost + fixed * _LEAST_RAMP_COST
        rows[riccati.DISCHARGE] = fixed * self.battery.cycling_cost / self.price_unit
        for row, bid, sign in zip(rows[riccati.FIRST_BID :], self.bids, self.structure.signs, strict=True):
            running = self.om_growth * plant.variable_om[bid.priced_by] if bid.priced_by else 0.0
            row[:] = sign * (fixed * bid.price[0] + running) / self.price_unit
        if fixed:
            shortfall[0] = np.where(self._penalty > 0, self._penalty / self.price_unit, 1.0) / self.step
        return flat

    def offset(self, plant: Plant, fixed: bool = True) -> np.ndarray:
        """The inequalities' constant terms. Without the `fixed` limits, they are linear in the plant."""
        structure, level = self.structure, start_level(self.battery)
        flat = np.zeros(structure.n_limits * self.size + 2 * self._n_periods)
        rows, period_rows = limit_rows(flat, structure)
        rows[riccati.MAX_CHARGE] = rows[riccati.MAX_DISCHARGE] = plant.battery_power
        rows[riccati.MIN_STORED, :-1] = (level - 1 + self.battery.depth_of_discharge) * plant.battery_energy
        rows[riccati.MAX_STORED, :-1] = (1 - level) * plant.battery_energy
        rows[riccati.MIN_CURTAILED] = sum(plant.generation[name] for name in self.free_generators)
        room = _LEAST_ROOM * plant.battery_power if structure.max_curtailed_row else 0.0
        for index, bid in enumerate(self.bids):
            if bid.generators:
                limit = sum(plant.generation[name] for name in bid.generators) + room
            elif (
                bid.limit is None
            ):  # A limit that the connection's row repeats would make the two degenerate.
                limit = plant.grid_limit * (2 if structure.connection_row else 1) + room
            else:
                limit = fixed * bid.limit[0] + room
            rows[self.upper_row(index)] = limit
        if structure.max_curtailed_row:
            rows[structure.max_curtailed_row] = room
        if structure.connection_row:
            rows[structure.connection_row] = plant.grid_limit
        if self.obligation:
            required = fixed * self.obligation.required + plant.grid_limit * self.obligation.hours_at_limit
            period_rows[riccati.OBLIGATION] = -required * (self._penalty > 0)
        return flat

    def upper_row(self, bid: int) -> int:
        return riccati.FIRST_BID_LIMIT + 2 * bid + 1

    @property
    def _n_periods(self) -> int:
        return len(self.structure.period_starts) - 1

    @property
    def _penalty(self) -> np.ndarray:
        return self.obligation.penalty * self.obligation.growth if self.obligation else np.zeros(1)

    def _structure(self) -> Structure:
        bids, n_limits = self.bids, riccati.FIRST_BID_LIMIT + 2 * len(self.bids)
        # Where all power can be exported at a gain, curtailing more than is generated never pays.
        bounded = len(bids) > 1 or not bids[0].exports or bool((bids[0].price < 0).any())
        shared = sum(bid.exports for bid in bids) > 1
        hours = np.zeros((len(bids), self.size))
        for row, bid in zip(hours, bids, strict=True):
            row[:] = 0.0 if bid.weight is None else self.step * bid.weight[0]
        periods = self.obligation.period[0] if self.obligation else np.zeros(self.size, dtype=int)
        starts = np.r_[np.flatnonzero(np.diff(periods, prepend=-1)), self.size]
        return Structure(
            gain=self.step * self.battery.charge_efficiency,
            drain=self.step / self.battery.discharge_efficiency,
            signs=np.array([1.0 if bid.supplies else -1.0 for bid in bids]),
            shared=np.array([float(shared and bid.exports) for bid in bids]),
            hours=hours * (self._penalty > 0)[periods],
            period_starts=starts,
            n_limits=n_limits + bounded + shared,
            max_curtailed_row=n_limits if bounded else 0,
            connection_row=n_limits + bounded if shared else 0,
        )

    def _price_unit(self) -> float:
        """The mean market price; with no market, a share of what the loads are worth."""
        means = {bid.name: float(np.abs(bid.price).mean()) for bid in self.bids}
        highest = max(means.values())
        usual = means.get("export") or means.get("import") or 0.01 * highest or 1.0
        return max(usual, highest / _MOST_PRICE_UNITS)


def _is_free(bid: Bid) -> bool:
    return bool(bid.generators) and not bid.priced_by and not bid.price.any()


class Schedule:
    """The best schedule for a plant that has a battery, and how it moves with the plant.

    Args:
        surplus: Energy [MWh] that is stored at the start beyond the usual level. It has no derivatives.
        earliest: Of the schedules that tie, take the one that acts first, not the smoothest. For a few days.

    Attributes:
        charge, discharge: Power in each step [MW].
        stored: Energy at the start of each step [MWh].
    """

    def __init__(self, program: Program, plant: Plant, surplus: float = 0.0, earliest: bool = False) -> None:
        self.program, self.plant, self._structure = program, plant, program.structure
        offset = program.offset(plant)
        limit_rows(offset, self._structure)[0][[riccati.MIN_STORED, riccati.MAX_STORED]] += [
            [surplus],
            [-surplus],
        ]
        cost, curvature = program.cost(plant), _COST_OF_DELAY / 10 if earliest else _CURVATURE
        if earliest:
            self._rows(cost)[[riccati.CHARGE, riccati.DISCHARGE]] += _COST_OF_DELAY * np.arange(program.size)
        self._optimum = minimize(self._structure, cost, curvature, offset / plant.battery_power)
        if not self._optimum.converged:
            raise NotConvergedError(
                "The dispatch did not converge. Check that prices and sizes are of a usual magnitude."
            )
        solution = plant.battery_power * self._optimum.variables
        self.charge, self.discharge = self._rows(solution)[[riccati.CHARGE, riccati.DISCHARGE]]
        self.stored = surplus + self._stored(solution, plant)

    def push_forward(self, change: Plant) -> np.ndarray:
        """The change of `stored` for a small change of the plant, from the optimality conditions."""
        program, power, optimum = self.program, self.plant.battery_power, self._optimum
        response = np.empty_like(optimum.variables)
        push = change.battery_power / power * program.offset(self.plant) - program.offset(change, fixed=False)
        riccati.multiply_transposed(self._structure, optimum.weights * push, response)
        response -= power * program.cost(change, fixed=False)
        riccati.solve(self._structure, optimum.weights, optimum.factors, response)
        return self._stored(response + change.battery_power * optimum.variables, change)

    def pull_back(self, gradient: np.ndarray) -> Plant:
        """The gradient with respect to the plant, from that to `stored`, by one adjoint solve."""
        program, power, optimum = self.program, self.plant.battery_power, self._optimum
        adjoint, on_offset = np.zeros_like(optimum.variables), np.empty_like(optimum.weights)
        self._rows(adjoint)[riccati.STORED, :-1] = gradient[1:]
        by_scale = adjoint @ optimum.variables
        riccati.solve(self._structure, optimum.weights, optimum.factors, adjoint)
        riccati.multiply(self._structure, adjoint, on_offset)
        on_offset *= -optimum.weights
        by_scale -= on_offset @ program.offset(self.plant) / power
        nothing = Plant(
            dict.fromkeys(self.plant.generation, 0.0), dict.fromkeys(self.plant.variable_om, 0.0), 0, 0, 0, 0
        )

        def through_offset(**unit: Any) -> float:
            return float(on_offset @ program.offset(nothing._replace(**unit), fixed=False))

        def through_cost(**unit: Any) -> float:
            return float(-power * adjoint @ program.cost(nothing._replace(**unit), fixed=False))

        rows = limit_rows(on_offset, self._structure)[0]
        generation = dict.fromkeys(program.free_generators, rows[riccati.MIN_CURTAILED])
        for index, bid in enumerate(program.bids):
            generation |= dict.fromkeys(bid.generators, rows[program.upper_row(index)])
        return Plant(
            generation=generation,
            variable_om={
                name: through_cost(variable_om=nothing.variable_om | {name: 1.0})
                for name in nothing.variable_om
            },
            grid_limit=through_offset(grid_limit=1.0),
            battery_power=through_offset(battery_power=1.0) + by_scale,
            battery_energy=through_offset(battery_energy=1.0) + start_level(program.battery) * gradient.sum(),
            ramp_penalty=through_cost(ramp_penalty=1.0),
        )

    def _rows(self, variables: np.ndarray) -> np.ndarray:
        return variable_rows(variables, self._structure)[0]

    def _stored(self, variables: np.ndarray, plant: Plant) -> np.ndarray:
        start = start_level(self.program.battery) * plant.battery_energy
        return start + np.r_[0.0, self._rows(variables)[riccati.STORED, :-1]]
