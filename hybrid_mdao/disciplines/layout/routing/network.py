"""A cable network whose turbines, PV fields and substations may move while its bends stay in place."""

from typing import NamedTuple

import numpy as np
import shapely

from hybrid_mdao.data.cable_types import CableTypes


class Terminals(NamedTuple):
    """What a network joins. Each but the last is an array of points [m], shape (2, count).

    Args:
        field_shares: The share of the PV's power that each field gives.
    """

    turbines: np.ndarray
    fields: np.ndarray
    substations: np.ndarray
    field_shares: np.ndarray

    @property
    def places(self) -> np.ndarray:
        return np.c_[self.turbines, self.fields, self.substations]


class Network(NamedTuple):
    """Straight pieces of cable. The nodes are the `places` of its Terminals, and then the `bends`.

    Args:
        ends: The two nodes of each piece, shape (2, pieces).
        turbines: The number of turbines whose power each piece carries.
        solar: The share of the PV's power that it carries. The PV has feeders of its own.
        bends: Fixed points [m], shape (2, count).
    """

    ends: np.ndarray
    turbines: np.ndarray
    solar: np.ndarray
    bends: np.ndarray

    @classmethod
    def empty(cls) -> "Network":
        return cls(np.zeros((2, 0), int), np.zeros(0, int), np.zeros(0), np.zeros((2, 0)))

    def joined(self, other: "Network", nodes: np.ndarray, n_places: int) -> "Network":
        """With another network, whose places are these `nodes` among the `n_places` of this one."""
        new_bends = n_places + self.bends.shape[1] + np.arange(other.bends.shape[1])
        renumbered = other._replace(ends=np.r_[nodes, new_bends][other.ends])
        return Network(*(np.concatenate(pair, axis=-1) for pair in zip(self, renumbered, strict=True)))

    def pieces(self, places: np.ndarray) -> np.ndarray:
        """Coordinates by axis, end and piece."""
        return np.c_[places, self.bends][:, self.ends]

    def lengths(self, places: np.ndarray) -> np.ndarray:
        pieces = self.pieces(places)
        return np.hypot(*(pieces[:, 0] - pieces[:, 1]))

    def gradient(self, places: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Of the weighted sum of the lengths, by the `places`."""
        pieces = self.pieces(places)
        pull = weights * (pieces[:, 0] - pieces[:, 1]) / np.maximum(self.lengths(places), 1e-9)
        gradient = np.zeros((places.shape[1] + self.bends.shape[1], 2))
        np.add.at(gradient, self.ends[0], pull.T)
        np.add.at(gradient, self.ends[1], -pull.T)
        return gradient[: places.shape[1]].T

    def lines(self, places: np.ndarray) -> np.ndarray:
        return shapely.linestrings(self.pieces(places).transpose(2, 1, 0))

    def crossings(self, places: np.ndarray) -> int:
        lines = self.lines(places)
        return shapely.STRtree(lines).query(lines, "crosses").shape[1] // 2

    def sized(
        self, types: CableTypes | None, n_turbines: int, rated_power: float, solar_ac: float
    ) -> dict[str, np.ndarray]:
        """By piece: its load [MW]; and with `types`, its cable, and its cost and loss factors per metre."""
        load = self.turbines * rated_power + self.solar * solar_ac
        sizes = {"cable_load": load, "cable_length": np.ones(len(load))}
        if types is None:
            return sizes
        kind, circuits = types.cheapest_for(load)
        loss = types.loss_per_metre[kind] / circuits
        return sizes | {
            "cable_section": types.section[kind],
            "cable_circuits": circuits.astype(int),
            "cable_rating": circuits * types.rating[kind],
            "cable_cost": circuits * types.price[kind],
            "wind_cable_factor": loss * (self.turbines / n_turbines) ** 2,
            "solar_cable_factor": loss * self.solar**2,
        }
