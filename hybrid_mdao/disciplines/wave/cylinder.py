"""One heaving cylinder in waves of one frequency, by matched eigenfunction series (after Garrett and Yeung).

Time goes as exp(-i omega t). A partial wave of order m is a depth mode times exp(i m theta), with a Bessel
function of radius: mode 0 travels, and the others die away from the body.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.optimize import brentq

from hybrid_mdao.common.errors import InputError

DENSITY, GRAVITY = 1025.0, 9.81
HIGHEST_ORDER, NEAR_MODES = 2, 2
_FEWEST_MODES, _MOST_MODES = 160, 800


@dataclass(frozen=True)
class Cylinder:
    """Lengths [m], and the damping of its power take-off [N s/m]. It floats freely, so its mass follows."""

    radius: float
    draft: float
    water_depth: float
    pto_damping: float

    def __post_init__(self) -> None:
        if self.draft >= self.water_depth:
            raise InputError(
                f"wave.draft is {self.draft:g} m in water {self.water_depth:g} m deep; "
                "the draft must be less."
            )


class Response(NamedTuple):
    """To waves of unit amplitude. Axes of depth modes hold mode 0 and the first NEAR_MODES."""

    wavenumbers: np.ndarray
    added_mass: float
    damping: float
    force: np.ndarray
    """Heave force [N] on the fixed body, for an incoming wave in each mode."""
    impedance: complex
    """Force over heave [N/m]."""
    radiated: np.ndarray
    """The wave sent out in each mode, per metre of heave."""
    fixed_scatter: np.ndarray
    """The wave sent out, by order and mode, for an incoming travelling wave of that order."""

    @property
    def scatter(self) -> np.ndarray:
        """The same, with the body moving."""
        moving = self.fixed_scatter.copy()
        moving[0] += self.radiated * self.force[0] / self.impedance
        return moving


def wavenumbers(omega: float, depth: float, n_modes: int) -> np.ndarray:
    """The travelling wave's [1/m], then those of the modes that die away."""
    nu = omega**2 * depth / GRAVITY
    multiples = np.pi * np.arange(1, n_modes + 1)
    roots = multiples
    for _ in range(40):
        roots = multiples - np.arctan(nu / roots)
    return np.r_[brentq(lambda x: x * np.tanh(x) - nu, 0, nu + 2, xtol=1e-15), roots] / depth


def respond(body: Cylinder, frequency: float) -> Response:
    """At a frequency [Hz]."""
    a, omega = body.radius, 2 * np.pi * frequency
    # Water that the wave does not reach changes nothing, and would need many more modes.
    reach = body.draft + 0.75 * 2 * np.pi * GRAVITY / omega**2
    h = min(body.water_depth, max(reach, 8 * max(a, body.draft)))
    gap, n_modes = h - body.draft, int(np.clip(20 * h / min(a, body.draft), _FEWEST_MODES, _MOST_MODES))
    k = wavenumbers(omega, h, n_modes)
    k0, dying = k[0], k[1:]
    s = np.arange(max(round(n_modes * gap / h), 1) + 1)
    lam, sign, weight = s * np.pi / gap, (-1.0) ** s, np.where(s > 0, 2.0, 1.0) / gap

    fade = np.exp(-2 * k0 * h)
    norms = np.r_[
        2 * h * fade / (1 + fade) ** 2 + np.tanh(k0 * h) / (2 * k0),
        h / 2 + np.sin(2 * dying * h) / (4 * dying),
    ]
    at_keel = (np.exp(-k0 * body.draft) - np.exp(-k0 * (h + gap))) / (1 + fade)
    coupling = np.c_[
        sign * k0 * at_keel / (k0**2 + lam**2),
        dying * gap * np.sinc((dying - lam[:, None]) * gap / np.pi) / (dying + lam[:, None]),
    ]
    on_keel = np.r_[
        np.pi * a**2,
        sign[1:] * 2 * np.pi * a * special.ive(1, lam[1:] * a) / (lam[1:] * special.ive(0, lam[1:] * a)),
    ]
    near = slice(0, NEAR_MODES + 1)

    def matched(order: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The matrix, the waves sent out for incoming ones, those at the wall, and the gap's slopes."""
        inner = np.r_[
            order / a,
            lam[1:] * special.ive(order + 1, lam[1:] * a) / special.ive(order, lam[1:] * a) + order / a,
        ]
        outer = np.r_[
            k0 * special.h1vp(order, k0 * a) / special.hankel1(order, k0 * a),
            order / a - dying * special.kve(order + 1, dying * a) / special.kve(order, dying * a),
        ]
        through_gap = coupling.T @ (coupling * (weight * inner)[:, None])
        system = np.diag(norms * outer) - through_gap
        value = np.r_[special.jv(order, k0 * a), special.iv(order, k[near][1:] * a)]
        slope = k[near] * np.r_[special.jvp(order, k0 * a), special.ivp(order, k[near][1:] * a)]
        at_wall = np.linalg.solve(
            system, through_gap[:, near] * value - np.eye(len(k))[:, near] * norms[near] * slope
        )
        return system, at_wall, value, inner

    def outgoing(order: int) -> np.ndarray:
        return np.r_[special.hankel1(order, k0 * a), special.kv(order, k[near][1:] * a)]

    orders = [matched(order) for order in range(HIGHEST_ORDER + 1)]
    system, at_wall, incoming, inner = orders[0]
    force = DENSITY * GRAVITY * (on_keel * weight) @ (coupling @ at_wall + coupling[:, near] * incoming)

    particular = np.r_[gap**2 / 6 - a**2 / 4, sign[1:] / lam[1:] ** 2]
    heaving = np.linalg.solve(system, -a * coupling[0] / (2 * gap) - (weight * inner * particular) @ coupling)
    reaction = np.pi * a**2 * (gap / 2 - a**2 / (8 * gap)) + (on_keel * weight) @ (
        coupling @ heaving - particular
    )
    added_mass, damping = DENSITY * reaction.real, DENSITY * omega * reaction.imag
    mass, stiffness = DENSITY * np.pi * a**2 * body.draft, DENSITY * GRAVITY * np.pi * a**2
    return Response(
        wavenumbers=k[near],
        added_mass=added_mass,
        damping=damping,
        force=force,
        impedance=stiffness - omega**2 * (mass + added_mass) - 1j * omega * (damping + body.pto_damping),
        radiated=omega**2 / GRAVITY * heaving[near] / outgoing(0),
        fixed_scatter=np.array([parts[1][near, 0] / outgoing(order) for order, parts in enumerate(orders)]),
    )
