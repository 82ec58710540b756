"""The shadows of one turbine on flat ground, summed over many positions of the sun."""

import numpy as np

from hybrid_mdao.common.compiled import compiled

ROTOR_POSITIONS = 12
WIDTH_PER_DIAMETER = 1 / 32
"""Of the tower and of each blade (Tripp et al.)."""
_BLADES = 3
# With cells of two tower widths, a shadow that lies along the lines always meets exactly one.
_LINES_PER_CELL = 2


def summed_shadows(
    cast: np.ndarray,
    rotor_side: np.ndarray,
    weights: np.ndarray,
    diameter: float,
    hub_height: float,
    cell: float,
    size: int,
    run_loss: np.ndarray,
    module_length: float,
) -> np.ndarray:
    """The weighted sum of the shaded share of each cell, shape (size, size), with the tower in the middle.

    Shadows are cut by lines along the second axis, which is that of the PV rows.

    Args:
        cast: For each position of the sun, the shadow of a pole 1 m high; shape (steps, 2).
        rotor_side: The level unit vector in the rotor's plane; shape (steps, 2).
        run_loss: Modules' worth of power lost to 0, 1, ... shaded modules in a row; it goes on straight.
    """
    changes, width = np.zeros((size, size + 2)), diameter * WIDTH_PER_DIAMETER
    # Complex numbers stand for vectors on the ground.
    up, side = (vectors @ np.array([[1], [1j]]) for vectors in (cast, rotor_side))
    tower = _parallelograms(0 * up, hub_height * up, width * 1j * up / np.abs(up))
    for position in range(ROTOR_POSITIONS):
        angles = 2 * np.pi * (np.arange(_BLADES) + position / ROTOR_POSITIONS) / _BLADES
        cos, sin = np.cos(angles), np.sin(angles)
        blades = _parallelograms(
            hub_height * up, diameter / 2 * (cos * side + sin * up), width * (cos * up - sin * side)
        )
        _add_unions(changes, np.concatenate([tower, blades], axis=1), weights, cell, run_loss, module_length)
    return changes.cumsum(axis=1)[:, :size] / (ROTOR_POSITIONS * _LINES_PER_CELL)


def _parallelograms(root: np.ndarray, along: np.ndarray, across: np.ndarray) -> np.ndarray:
    """On a last axis: the range of x; and slope, intercept and half height of two strips that cross there."""
    middle, area = root + along / 2, np.abs((along * across.conj()).imag)
    half = (np.abs(along.real) + np.abs(across.real)) / 2
    fields = [middle.real - half, middle.real + half]
    for side in (along, across):
        run = np.where(np.abs(side.real) > 1e-7, side.real, 1e-7)
        fields += [side.imag / run, middle.imag - side.imag / run * middle.real, area / np.abs(2 * run)]
    return np.stack(fields, axis=-1)


@compiled()
def _add_unions(
    changes: np.ndarray,
    shadows: np.ndarray,
    weights: np.ndarray,
    cell: float,
    run_loss: np.ndarray,
    module_length: float,
) -> None:
    """Add each step's weight where its shadow begins on a line, and take it off where that ends."""
    lines, gap, edge = len(changes) * _LINES_PER_CELL, cell / _LINES_PER_CELL, len(changes) * cell / 2
    lows, highs = np.empty(_BLADES + 1), np.empty(_BLADES + 1)
    for step in range(len(weights)):
        shapes, west, east = shadows[step], edge, -edge
        for n in range(_BLADES + 1):
            west, east = min(west, shapes[n, 0]), max(east, shapes[n, 1])
        for line in range(max(int((west + edge) / gap), 0), min(int((east + edge) / gap) + 1, lines)):
            x, found = (line + 0.5) * gap - edge, 0
            for n in range(_BLADES + 1):
                one, two = shapes[n, 2] * x + shapes[n, 3], shapes[n, 5] * x + shapes[n, 6]
                low = max(one - shapes[n, 4], two - shapes[n, 7], -edge)
                high = min(one + shapes[n, 4], two + shapes[n, 7], edge)
                if low < high:
                    place = found
                    while place and lows[place - 1] > low:
                        lows[place], highs[place] = lows[place - 1], highs[place - 1]
                        place -= 1
                    lows[place], highs[place], found = low, high, found + 1
            for n in range(found):
                if n + 1 < found and lows[n + 1] <= highs[n]:
                    lows[n + 1], highs[n + 1] = lows[n], max(highs[n], highs[n + 1])
                    continue
                run = (highs[n] - lows[n]) / module_length
                whole = min(int(run), len(run_loss) - 2)
                lost = run_loss[whole] + (run - whole) * (run_loss[whole + 1] - run_loss[whole])
                depth = weights[step] * lost / run
                for end, change in ((lows[n], depth), (highs[n], -depth)):
                    at = (end + edge) / cell
                    changes[line // _LINES_PER_CELL, int(at)] += change * (1 - at + int(at))
                    changes[line // _LINES_PER_CELL, int(at) + 1] += change * (at - int(at))
