"""The year's dispatch as one convex program (after Murcia Leon et al., HyDesign).

With perfect foresight it maximizes revenue less the peak-duty penalty and the ramp cost. A small quadratic
cost on battery power picks one schedule out of the many that tie, so the result depends on nothing but
the inputs. The battery starts and ends the year half full, or at its lowest level if that is higher.
"""

from typing import Any, NamedTuple

import numpy as np

from hybrid_mdao.disciplines.storage import chain as layout
from hybrid_mdao.disciplines.storage.chain import (
    N_LIMITS,
    N_VARIABLES,
    Chain,
    by_row,
    multiply,
    multiply_transposed,
    solve,
)
from hybrid_mdao.disciplines.storage.interior_point import minimize
from hybrid_mdao.disciplines.storage.tariff import Tariff
from hybrid_mdao.errors import RunError
from hybrid_mdao.inputs.schema.plant import Battery

# In units of battery power and mean price.
_CURVATURE = 5e-4
# A ramp that cost nothing would have no upper bound.
_LEAST_RAMP_COST = 1e-6


def start_level(battery: Battery) -> float:
    """State of charge, as a share of capacity, with which each year starts and ends."""
    return max(0.5, 1 - battery.depth_of_discharge)


class Plant(NamedTuple):
    """What the dispatch has to work with: power [MW] and energy [MWh]."""

    generation: np.ndarray
    grid_limit: float
    battery_power: float
    battery_energy: float
    ramp_penalty: float


class Schedule:
    """The best schedule for a plant that has a battery, and how it moves with the plant.

    Attributes:
        charge, discharge, sold: Power in each step [MW].
        stored: Energy at the start of each step [MWh].
    """

    def __init__(self, plant: Plant, battery: Battery, tariff: Tariff) -> None:
        self.plant, self.battery, self.tariff = plant, battery, tariff
        self._chain = Chain(
            gain=tariff.step * battery.charge_efficiency,
            drain=tariff.step / battery.discharge_efficiency,
            peak=tariff.step * tariff.is_peak.astype(float),
            period_steps=tariff.period_steps,
        )
        self._hours_owed = tariff.hours_owed(len(tariff.price)) * (tariff.penalty_price > 0)
        price_unit = float(np.abs(tariff.price).mean()) or 1.0
        self._ramp_cost = tariff.ramp_price / (price_unit * tariff.step)
        offset = self._offset(plant) / plant.battery_power
        self._optimum = minimize(self._chain, self._cost(price_unit), _CURVATURE, offset)
        if not self._optimum.converged:
            raise RunError(
                "The dispatch did not converge. Check that prices and sizes are of a usual magnitude."
            )
        solution = plant.battery_power * self._optimum.variables
        self.charge, self.discharge, self.sold = self._rows(solution)[
            [layout.CHARGE, layout.DISCHARGE, layout.SOLD]
        ]
        self.stored = self._stored(solution, plant)

    def push_forward(self, change: Plant) -> np.ndarray:
        """The change of `stored` for a small change of the plant, from the optimality conditions."""
        power, optimum = self.plant.battery_power, self._optimum
        growth = change.battery_power / power
        response = np.empty_like(optimum.variables)
        push = growth * self._offset(self.plant) - self._offset(change)
        multiply_transposed(self._chain, optimum.weights * push, response)
        self._rows(response)[layout.RAMP] -= power * change.ramp_penalty * self._ramp_cost
        solve(self._chain, optimum.weights, optimum.factors, response)
        return self._stored(response + change.battery_power * optimum.variables, change)

    def pull_back(self, gradient: np.ndarray) -> Plant:
        """The gradient with respect to the plant, from that to `stored`, by one adjoint solve."""
        power, optimum = self.plant.battery_power, self._optimum
        adjoint, on_offset = np.zeros_like(optimum.variables), np.empty_like(optimum.weights)
        self._rows(adjoint)[layout.STORED, :-1] = gradient[1:]
        by_scale = adjoint @ optimum.variables
        solve(self._chain, optimum.weights, optimum.factors, adjoint)
        multiply(self._chain, adjoint, on_offset)
        on_offset *= -optimum.weights
        by_scale -= on_offset @ self._offset(self.plant) / power

        def through_offset(name: str) -> float:
            unit: dict[str, Any] = {name: 1.0}
            nothing = Plant(np.zeros_like(gradient), 0.0, 0.0, 0.0, 0.0)
            return float(on_offset @ self._offset(nothing._replace(**unit)))

        return Plant(
            generation=by_row(on_offset, self._chain, N_LIMITS)[0][layout.SUPPLY],
            grid_limit=through_offset("grid_limit"),
            battery_power=through_offset("battery_power") + by_scale,
            battery_energy=through_offset("battery_energy") + start_level(self.battery) * gradient.sum(),
            ramp_penalty=-power * self._rows(adjoint)[layout.RAMP] @ self._ramp_cost,
        )

    def _rows(self, variables: np.ndarray) -> np.ndarray:
        return by_row(variables, self._chain, N_VARIABLES)[0]

    def _stored(self, variables: np.ndarray, plant: Plant) -> np.ndarray:
        return (
            start_level(self.battery) * plant.battery_energy
            + np.r_[0.0, self._rows(variables)[layout.STORED, :-1]]
        )

    def _cost(self, price_unit: float) -> np.ndarray:
        """Per hour of a step, so that the scale does not depend on the step."""
        rows = np.zeros((N_VARIABLES, len(self.tariff.price)))
        rows[layout.SOLD] = -self.tariff.price / price_unit
        rows[layout.RAMP] = self.plant.ramp_penalty * self._ramp_cost + _LEAST_RAMP_COST
        shortfall = (self.tariff.penalty_price / price_unit or 1.0) / self.tariff.step
        return np.r_[rows.ravel(), np.full(len(self._hours_owed), shortfall)]

    def _offset(self, plant: Plant) -> np.ndarray:
        """Linear in the plant."""
        level = start_level(self.battery)
        rows = np.zeros((N_LIMITS, len(plant.generation)))
        rows[layout.MAX_CHARGE] = rows[layout.MAX_DISCHARGE] = plant.battery_power
        rows[layout.MAX_SOLD], rows[layout.SUPPLY] = plant.grid_limit, plant.generation
        rows[layout.MIN_STORED, :-1] = (level - 1 + self.battery.depth_of_discharge) * plant.battery_energy
        rows[layout.MAX_STORED, :-1] = (1 - level) * plant.battery_energy
        return np.r_[rows.ravel(), np.zeros(len(self._hours_owed)), -plant.grid_limit * self._hours_owed]
