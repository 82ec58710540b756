"""Small files that describe turbines and terrain."""

from pathlib import Path

import numpy as np

CURVE = "speed,power_kw,ct\n4,100,0.8\n8,1200,0.8\n12,3000,0.5\n28,3000,0.05\n"
SMALL_CURVE = "speed,power_kw,ct\n3,0,0.8\n8,700,0.8\n13,2000,0.4\n25,2000,0.05\n"


def written(name, text):
    Path(name).write_text(text)
    return Path(name).absolute()


def turbines():
    return {
        "large": {"rotor_diameter": 110, "hub_height": 100, "curve": written("large.csv", CURVE)},
        "small": {"rotor_diameter": 80, "hub_height": 70, "curve": written("small.csv", SMALL_CURVE)},
    }


def grid_text(scale, west=-2000, south=-2000, size=1000, count=5, height=100):
    """A .wrg with four sectors, whose Weibull A is `scale(column, row, sector)`, or None for no data."""
    lines = [f"{count} {count} {west} {south} {size}"]
    for row, column in np.ndindex(count, count):
        scales = [scale(column, row, sector) for sector in range(4)]
        sectors = "".join(
            f"{0:4}{0:4}{0:5}" if a is None else f"{250:4}{round(10 * a):4}{200:5}" for a in scales
        )
        place = f"{west + size * column:10.1f}{south + size * row:10.1f}"
        lines.append(f"Grid point{place}{120:8.1f}{height:5.1f}{8:5.2f}{2:6.3f}{400:15.4f}{4:3}{sectors}")
    return "\n".join(lines) + "\n"


def slope(column, row, sector):
    return 7 + 0.5 * column + 0.1 * row * sector
