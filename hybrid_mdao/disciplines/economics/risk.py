"""P50 and P90 of NPV and of energy, from the spread between weather years and the model's uncertainty."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.special import ndtri

from hybrid_mdao.disciplines.component import Arrays, JaxComponent
from hybrid_mdao.disciplines.numerics import safe_sqrt
from hybrid_mdao.glossary.years import EXCEEDANCE_LEVELS

_LIVES = 10_000
_LONG_HORIZON = 10


@jax.jit
def weather_risk(aep: Arrays, discounted: Arrays, draws: Array, uncertainty: float) -> Arrays:
    """`aep` and the `discounted` cash flows are by weather year; `draws` has those of each life's years.

    Energy is taken as normal. The spread between years averages out over a longer horizon, and the model's
    uncertainty does not.
    """
    energies = jnp.stack(list(aep.values()))
    mean, lifetime = energies.mean(), draws.shape[1] - 1
    between_years = energies.var(ddof=1) if len(aep) > 1 else 0.0
    outputs = {}
    for horizon, years in {"1y": 1, "10y": min(_LONG_HORIZON, lifetime), "life": lifetime}.items():
        deviation = safe_sqrt(between_years / years + (uncertainty * mean) ** 2)
        for level in EXCEEDANCE_LEVELS:
            outputs[f"aep_p{level}_{horizon}"] = mean - ndtri(level / 100) * deviation
    if len(aep) > 1:
        outputs |= dict(
            zip(["aep_p50", "aep_p90"], jnp.quantile(energies, jnp.array([0.5, 0.1])), strict=True)
        )
    if discounted:
        lives = jnp.stack(list(discounted.values()))[draws, jnp.arange(lifetime + 1)].sum(axis=1)
        outputs |= dict(zip(["npv_p50", "npv_p90"], jnp.quantile(lives, jnp.array([0.5, 0.1])), strict=True))
    return outputs


class WeatherRisk(JaxComponent):
    """Exceedance levels of energy; and with several weather years, those of NPV over lives of random years.

    With several years the inputs are `year_0_aep`, `year_0_discounted_cash_flow` and so on.
    """

    def initialize(self) -> None:
        self.options.declare("n_years", 1, types=int, lower=1, desc="Years of weather")
        self.options.declare("lifetime", 25, types=int, desc="Years of operation")
        self.options.declare(
            "uncertainty", 0.0, types=(int, float), desc="Of the modelled energy, as a share"
        )
        self.options.declare("of_npv", True, types=bool, desc="False if there is no discounted cash flow")

    def setup(self) -> None:
        count, lifetime = self.options["n_years"], self.options["lifetime"]
        prefixes = [f"year_{year}_" for year in range(count)] if count > 1 else [""]
        with_npv = prefixes if count > 1 and self.options["of_npv"] else []
        self.wrap(
            weather_risk,
            shapes={"discounted": lifetime + 1},
            bundles={
                "aep": {prefix: f"{prefix}aep" for prefix in prefixes},
                "discounted": {prefix: f"{prefix}discounted_cash_flow" for prefix in with_npv},
            },
            draws=np.random.default_rng(0).integers(count, size=(_LIVES, lifetime + 1)),
            uncertainty=float(self.options["uncertainty"]),
        )
