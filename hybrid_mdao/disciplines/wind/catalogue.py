"""Real turbines in a plant whose model works on curves by speed."""

from collections.abc import Sequence
from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.wind.turbine import Turbine, evaluated
from hybrid_mdao.disciplines.wind.turbine_choice import curve_nodes, rated_power, top_speed

# A farm's curve bends between its turbine's nodes, so no two speeds are farther apart than this [m/s].
_STEP = 0.5
_FORMULA_STEP = 0.25
_STORM = 100.0


@dataclass(frozen=True, eq=False)
class TurbineCatalogue:
    """The real turbines that a plant may have.

    Args:
        prices: Per MW, of the types that have a price of their own.
        chosen: The design's type.
    """

    turbines: dict[str, Turbine]
    prices: dict[str, float]
    chosen: str

    @property
    def names(self) -> list[str]:
        return list(self.turbines)

    @property
    def number(self) -> int:
        return self.names.index(self.chosen)

    def sizes(self, name: str) -> dict[str, float]:
        turbine = self.turbines[name]
        rating = rated_power(turbine)
        return {
            "rotor_diameter": float(turbine.rotor_diameter),
            "hub_height": float(turbine.hub_height),
            "rated_power": rating,
            "specific_power": 4e6 * rating / (np.pi * turbine.rotor_diameter**2),
        }

    def speeds(self, up_to: float = 0.0, others: Sequence[tuple[Turbine, float]] = ()) -> np.ndarray:
        """Speeds [m/s] that hold every node of every power curve, so that sampling loses no energy.

        `others` are further types in the farm, each with the speed at its hub over that at type 0's.
        """
        types = [*((turbine, 1.0) for turbine in self.turbines.values()), *others]
        nodes = np.concatenate(
            [curve_nodes(turbine, _FORMULA_STEP, with_thrust=False) / factor for turbine, factor in types]
        )
        top = max(up_to, *(top_speed(turbine) / factor for turbine, factor in types))
        even = np.arange(0, top + 2 * _STEP, _STEP)
        apart = np.abs(even[:, None] - nodes).min(axis=1) > _STEP / 4
        return np.unique(np.r_[0.0, nodes, even[apart], max(_STORM, nodes.max() + 1)])


@jax.jit
def catalogue_turbine(turbine: Array, by_type: Arrays) -> Arrays:
    number = jnp.round(turbine).astype(int)
    return {name: values.at[number].get(mode="clip") for name, values in by_type.items()}


class CatalogueTurbine(JaxComponent):
    """The real turbine whose number in the catalogue is the input `turbine`.

    Outputs: `rotor_diameter` and `hub_height` [m], `rated_power` [MW], `specific_power` [W/m2], and at the
    option `speeds` the `power_curve` per unit of rating and the `thrust_curve`.
    """

    def initialize(self) -> None:
        self.declare_data("catalogue", TurbineCatalogue)
        self.declare_data(
            "speeds", np.ndarray, default=None, desc="Of the curves [m/s]; by default the catalogue's"
        )

    def setup(self) -> None:
        catalogue, speeds, rows = self.options["catalogue"], self.options["speeds"], []
        speeds = catalogue.speeds() if speeds is None else speeds
        for name, turbine in catalogue.turbines.items():
            sizes = catalogue.sizes(name)
            power = evaluated(turbine.power, speeds) / sizes["rated_power"]
            rows.append(sizes | {"power_curve": power, "thrust_curve": evaluated(turbine.thrust, speeds)})
        by_type = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        self.wrap(catalogue_turbine, values={"turbine": catalogue.number}, by_type=by_type)
