"""Sound levels by the general method of ISO 9613-2 (1996), with every dwelling downwind of every turbine."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.dwellings.receivers import AtDwellings, Penalty
from hybrid_mdao.disciplines.numerics import greatest
from hybrid_mdao.schema.dwellings import NoiseRule

_OCTAVES = np.array([63.0, 125, 250, 500, 1000, 2000, 4000, 8000])
# These keep the gradient finite under a tower [m2], and the level finite with no turbine.
_LEAST_SQUARE, _SILENCE = 1e-6, 1e-30
# About how far a turbine must move to change the level at a dwelling by one decibel.
_METRES_PER_DECIBEL = 60.0


def air_absorption(celsius: float, humidity: float) -> np.ndarray:
    """By octave [dB/m], at one atmosphere (ISO 9613-1). `humidity` is a fraction."""
    kelvin, squares = celsius + 273.15, _OCTAVES**2
    warmth = kelvin / 293.15
    vapour = 100 * humidity * 10 ** (4.6151 - 6.8346 * (273.16 / kelvin) ** 1.261)
    oxygen = 24 + 40400 * vapour * (0.02 + vapour) / (0.391 + vapour)
    nitrogen = warmth**-0.5 * (9 + 280 * vapour * np.exp(-4.17 * (warmth ** (-1 / 3) - 1)))
    relaxation = 0.01275 * np.exp(-2239.1 / kelvin) / (oxygen + squares / oxygen)
    relaxation += 0.1068 * np.exp(-3352 / kelvin) / (nitrogen + squares / nitrogen)
    return 8.686 * squares * (1.84e-11 * warmth**0.5 + warmth**-2.5 * relaxation)


def _near_the_ground(height: Array, across: Array, porosity: Array) -> Array:
    """Attenuation [dB] round a source or a receiver, with the octaves on a new last axis."""
    far, square = 1 - jnp.exp(-across / 50), height**2
    at_125 = 3 * far * jnp.exp(-0.12 * (height - 5) ** 2)
    at_125 += 5.7 * jnp.exp(-0.09 * square) * (1 - jnp.exp(-2.8e-6 * across**2))
    middle = [size * far * jnp.exp(-rate * square) for size, rate in ((8.6, 0.09), (14, 0.46), (5, 0.9))]
    return -1.5 + porosity * (1.5 + jnp.stack([0 * far, at_125, *middle, *[0 * far] * 3], axis=-1))


@jax.jit
def sound_levels(
    x: Array, y: Array, fed: Arrays, fixed: Arrays, dwellings: Array, acoustics: Arrays
) -> Arrays:
    """`fed` and `fixed` together hold hub_height [m], turbine_placed and `turbine`, the type's number."""
    turbines, height = fed | fixed, acoustics["receiver_height"]
    hub = turbines["hub_height"] + 0 * x
    across = jnp.sqrt((x - dwellings[0][:, None]) ** 2 + (y - dwellings[1][:, None]) ** 2 + _LEAST_SQUARE)
    direct = jnp.hypot(across, hub - height)[..., None]
    porosity = acoustics["ground_factor"] * (_OCTAVES > 63)
    between = -3 * (1 - porosity) * jnp.maximum(1 - 30 * (hub + height) / across, 0)[..., None]
    ground = _near_the_ground(hub, across, porosity) + _near_the_ground(height, across, porosity) + between
    sources = acoustics["sound_power"][jnp.round(turbines["turbine"] + 0 * x).astype(int)]
    levels = sources - 20 * jnp.log10(direct) - 11 - acoustics["absorption"] * direct - ground
    total = 10 * jnp.log10(
        (turbines["turbine_placed"] * (10 ** (levels / 10)).sum(axis=-1)).sum(axis=-1) + _SILENCE
    )
    return {"dwelling_noise": total, "max_noise": greatest(total)}


class DwellingNoise(AtDwellings, JaxComponent):
    """The sound level at each dwelling, and the highest of them."""

    def initialize(self) -> None:
        super().initialize()
        self.declare_block("noise", NoiseRule)
        self.declare_data("sound_power", np.ndarray, desc="A-weighted [dB], by turbine type and octave")

    def setup(self) -> None:
        count, rule = self.options["n_turbines"], self.options["noise"]
        fixed, fed = self.fixed_and_fed(["hub_height", "turbine_placed", "turbine"])
        acoustics = {key: np.array(getattr(rule, key)) for key in ("receiver_height", "ground_factor")}
        acoustics["absorption"] = air_absorption(rule.temperature, rule.humidity)
        self.wrap(
            sound_levels,
            shapes=dict.fromkeys(["x", "y", "turbine_placed"], count),
            values={"turbine_placed": 1.0, "turbine": 0.0},
            bundles={"fed": {name: name for name in fed}},
            fixed=fixed,
            dwellings=self.options["dwellings"],
            acoustics=acoustics | {"sound_power": np.atleast_2d(self.options["sound_power"])},
        )

    def levels_at(self, points: np.ndarray) -> np.ndarray:
        """At other places than the dwellings, shape (2, count), for the turbines as they stand."""
        return self.outputs_for(dwellings=points)["dwelling_noise"]

    @property
    def penalty_seconds(self) -> float:
        return 2e-4 + 1e-6 * self.options["n_turbines"] * self.options["dwellings"].shape[1]

    def position_penalty(self) -> Penalty | None:
        """For the turbines' sizes and number as they stand."""
        limit = self.options["noise"].limit
        given = {name: self.get_val(name, copy=True).reshape(shape) for name, shape in self._shapes.items()}

        def penalty(points: np.ndarray) -> tuple[float, np.ndarray]:
            arguments = given | self.positions(points)
            levels = np.asarray(self._function(arguments, self._data)["dwelling_noise"])
            excess = _METRES_PER_DECIBEL * np.maximum(levels - limit, 0)
            if not excess.any():
                return 0.0, np.zeros_like(points)
            seeds = {"dwelling_noise": 2 * _METRES_PER_DECIBEL * excess, "max_noise": np.zeros(())}
            slopes = self._function.pull_back(arguments, self._data, seeds)
            return excess @ excess, np.array([slopes["x"], slopes["y"]])[:, : points.shape[1]]

        return None if limit is None else penalty
