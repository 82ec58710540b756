"""One wind climate in WAsP's formats: observed (.tab), or generalized as by the Global Wind Atlas (.lib)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.data.wind_rose import WindRose
from hybrid_mdao.readers.text import read_text

# WAsP writes the roughness of water as 0, and computes with this [m].
_WATER_ROUGHNESS = 0.0002


def read_tab(path: Path) -> tuple[WindRose, float | None]:
    """The rose in its sectors, and its height [m] if the file gives one."""
    lines = _lines_of_numbers(path, ".tab")
    if len(lines) < 5 or len(lines[0]) < 3 or len(lines[1]) < 3:
        raise InputError(f"{path} is too short for a WAsP .tab file. Export it again.")
    place, (count, factor, offset, *kind), sectors, *bins = lines
    if kind and kind[0] != 0:
        raise InputError(
            f"{path}, line 3: its fourth number says that it has no speed bins. Export a histogram."
        )
    if len(sectors) != count or any(len(row) != count + 1 for row in bins):
        raise InputError(f"{path}: line 3 says {count:g} sectors, but not every row has so many. Correct it.")
    table = np.array(bins)
    edges, shares = factor * np.r_[0.0, table[:, 0]], table[:, 1:].T
    if (np.diff(edges)[1:] <= 0).any() or min(table.min(), sectors.min()) < 0 or not sectors.any():
        raise InputError(f"{path}: its speeds must rise, and no frequency may be negative. Correct it.")
    if (empty := (sectors > 0) & ~shares.any(axis=1)).any():
        raise InputError(f"{path}: sector {empty.argmax() + 1} has a frequency but no speeds. Correct it.")
    frequency = (
        shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-300) * (sectors / sectors.sum())[:, None]
    )
    directions = (offset + np.arange(count) * 360 / count) % 360
    order = np.argsort(directions)
    return WindRose(directions[order], (edges[1:] + edges[:-1]) / 2, frequency[order]), place[2] or None


@dataclass(frozen=True, eq=False)
class GeneralizedClimate:
    """The wind over flat ground of several roughness lengths [m], at several heights [m].

    Args:
        frequency: By roughness and sector.
        scale, shape: Weibull A [m/s] and k, by roughness, height and sector.
    """

    source: str
    roughnesses: np.ndarray
    heights: np.ndarray
    frequency: np.ndarray
    scale: np.ndarray
    shape: np.ndarray

    def rose(self, roughness: float, height: float, edges: np.ndarray) -> WindRose:
        """Interpolated linearly in the logarithms of roughness and height."""
        by_roughness = self._weights("roughness length", self.roughnesses, roughness)
        by_height = self._weights("height", self.heights, height)
        scale, shape = (
            np.einsum("r,h,rhs->s", by_roughness, by_height, part) for part in (self.scale, self.shape)
        )
        directions = np.arange(len(scale)) * 360 / len(scale)
        return WindRose.from_weibull(
            directions, by_roughness @ self.frequency, np.maximum(scale, 1e-3), shape, edges
        )

    def _weights(self, name: str, known: np.ndarray, value: float) -> np.ndarray:
        logs, wanted = np.log(np.maximum(known, _WATER_ROUGHNESS)), np.log(max(value, _WATER_ROUGHNESS))
        if not logs[0] <= wanted <= logs[-1]:
            raise InputError(
                f"{self.source} covers a {name} from {known[0]:g} to {known[-1]:g} m, not {value:g} m. "
                f"Set site.wind_rose.{name.split()[0]} within that range."
            )
        return np.array([np.interp(wanted, logs, row) for row in np.eye(len(known))])


def read_lib(path: Path) -> GeneralizedClimate:
    numbers = np.concatenate([np.zeros(0), *_lines_of_numbers(path, ".lib")])
    counts = numbers[:3].astype(int)
    n_roughnesses, n_heights, n_sectors = counts if len(counts) == 3 else (0, 0, 0)
    start = 3 + n_roughnesses + n_heights
    if counts.min(initial=1) < 1 or len(numbers) != start + n_roughnesses * (1 + 2 * n_heights) * n_sectors:
        raise InputError(f"{path} does not have as many numbers as its line 2 says. Download it again.")
    roughnesses, heights = numbers[3 : 3 + n_roughnesses], numbers[3 + n_roughnesses : start]
    blocks = numbers[start:].reshape(n_roughnesses, -1, n_sectors)
    frequency, scale, shape = blocks[:, 0], blocks[:, 1::2], blocks[:, 2::2]
    rises = (np.diff(roughnesses) > 0).all() and (np.diff(heights) > 0).all()
    if not (rises and blocks.min() >= 0 and frequency.any(axis=1).all() and shape.min() > 0):
        raise InputError(f"{path}: its values are not a generalized wind climate. Download it again.")
    frequency = frequency / frequency.sum(axis=1, keepdims=True)
    return GeneralizedClimate(str(path), roughnesses, heights, frequency, scale, shape)


def _lines_of_numbers(path: Path, kind: str) -> list[np.ndarray]:
    """Those after the first, which is free text."""
    lines = []
    for number, line in enumerate(read_text(path).split("\n")[1:], start=2):
        try:
            values = np.array(line.replace(",", ".").split(), dtype=float)
        except ValueError:
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            raise InputError(f"{path}, line {number}: a WAsP {kind} file has only numbers here. Correct it.")
        if len(values):
            lines.append(values)
    return lines
