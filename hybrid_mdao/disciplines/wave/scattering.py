"""The heave of each cylinder in an array, by multiple scattering (Kagemoto and Yue, 1986).

Travelling waves up to order 2 are solved for together. The waves that die away are added in one pass.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from hybrid_mdao.disciplines.wave.cylinder import HIGHEST_ORDER, Cylinder, respond

_ORDERS = np.arange(-HIGHEST_ORDER, HIGHEST_ORDER + 1)
# Beyond this many decay lengths of the slowest mode the near field is nothing.
_NEAR_FIELD_REACH = 7.0


class Scatterer:
    """A cylinder's responses at all frequencies [Hz], which is all that any layout of it needs."""

    def __init__(self, body: Cylinder, frequencies: np.ndarray) -> None:
        responses = [respond(body, frequency) for frequency in frequencies]
        self.wavenumbers, self.force, self.impedance, self.scatter = (
            np.array([getattr(response, name) for response in responses])
            for name in ("wavenumbers", "force", "impedance", "scatter")
        )

    @property
    def heave_alone(self) -> np.ndarray:
        return self.force[:, 0] / self.impedance

    def heave(self, points: np.ndarray, headings: np.ndarray) -> np.ndarray:
        """Per metre of wave, by frequency, device and heading of travel [rad, anticlockwise from east]."""
        count, k = points.shape[1], self.wavenumbers[:, 0]
        first, second = np.triu_indices(count, 1)
        apart = np.array([1, 1j]) @ (points[:, first] - points[:, second])
        along = points.T @ [np.cos(headings), np.sin(headings)]
        by_order = 1j ** _ORDERS[:, None] * np.exp(-1j * _ORDERS[:, None] * headings)
        ambient = by_order[:, None] * np.exp(1j * k[:, None, None] * along)[:, None]

        waves = np.zeros((len(k), 2 * len(_ORDERS) - 1, count, count), dtype=complex)
        waves[:, :, first, second] = translated = _translations(
            k[:, None] * np.abs(apart), apart / np.abs(apart)
        )
        waves[:, :, second, first] = translated * (-1.0) ** np.arange(waves.shape[1])[:, None]
        system = np.empty((len(k), len(_ORDERS), count, len(_ORDERS), count), dtype=complex)
        scatter = -self.scatter[:, np.abs(_ORDERS), 0][:, None, :, None]
        for row in range(len(_ORDERS)):
            leaving = waves[:, len(_ORDERS) - 1 - row :][:, : len(_ORDERS)]
            np.multiply(leaving.swapaxes(1, 2), scatter, out=system[:, row])
        size = len(_ORDERS) * count
        matrix = system.reshape(len(k), size, size)
        matrix[:, np.arange(size), np.arange(size)] = 1
        incoming = np.linalg.solve(matrix, ambient.reshape(len(k), size, -1)).reshape(ambient.shape)

        force = self.force[:, 0, None, None] * incoming[:, HIGHEST_ORDER]
        near = np.abs(apart) * self.wavenumbers[:, 1].min() < _NEAR_FIELD_REACH
        force += self._near_force(incoming, first[near], second[near], apart[near])
        return force / self.impedance[:, None, None]

    def _near_force(
        self, incoming: np.ndarray, first: np.ndarray, second: np.ndarray, apart: np.ndarray
    ) -> np.ndarray:
        decay, turn = self.wavenumbers[:, 1:, None] * np.abs(apart), apart / np.abs(apart)
        strength = self.force[:, None, 1:] * self.scatter[:, :2, 1:]
        level, lobe = (
            (strength[:, m, :, None] * bessel(decay)).sum(axis=1)
            for m, bessel in enumerate((special.k0, special.k1))
        )
        count = incoming.shape[2]
        felt = np.zeros((len(decay), 3, count, count), dtype=complex)
        felt[:, :, first, second] = terms = np.stack([-lobe / turn, level, lobe * turn], axis=1)
        felt[:, :, second, first] = terms * [[-1], [1], [-1]]
        return (felt @ incoming[:, HIGHEST_ORDER - 1 : HIGHEST_ORDER + 2]).sum(axis=1)


def _translations(distance: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Graf's factors H_p(distance) turn**p for p from -4 to 4, on a new middle axis."""
    hankel = [
        special.j0(distance) + 1j * special.y0(distance),
        special.j1(distance) + 1j * special.y1(distance),
    ]
    for order in range(1, 2 * HIGHEST_ORDER):
        hankel.append(2 * order / distance * hankel[-1] - hankel[-2])
    orders = np.arange(-2 * HIGHEST_ORDER, 2 * HIGHEST_ORDER + 1)[:, None]
    return np.stack([*hankel[:0:-1], *hankel], axis=1) * np.where(orders < 0, -turn, turn) ** orders


@lru_cache(maxsize=8)
def scatterer_of(body: Cylinder, frequencies: tuple[float, ...]) -> Scatterer:
    return Scatterer(body, np.array(frequencies))
