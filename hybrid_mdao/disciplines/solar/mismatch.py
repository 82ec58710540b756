"""What shaded modules cost a string, by a two-diode cell model with bypass diodes."""

import numpy as np

# The default cell and module of PVMismatch (Mikofski et al. 2018), at 25 degC; in A, ohm and V.
_SHORT_CIRCUIT, _DIFFUSION, _RECOMBINATION = 6.3056, 2.2862e-11, 1.11746e-6
_SERIES, _SHUNT, _THERMAL = 4.26724e-3, 10.01226, 0.025693
_BYPASS_DROP, _CELLS_PER_BYPASS = 0.5, np.array([24, 48, 24])
_TYPICAL_LIGHT = 0.7


def string_power(modules: int, shaded_light: float, suns: float = _TYPICAL_LIGHT) -> np.ndarray:
    """Power [W] of a string at its best current, with 0, 1, ... `modules` of them wholly shaded.

    Args:
        shaded_light: Share of the light that a shaded module keeps.
        suns: Light on the others, over 1000 W/m2.
    """
    current = np.linspace(0, suns * _SHORT_CIRCUIT, 4001)
    clear, dim = (_module_voltage(current, light) for light in (suns, suns * shaded_light))
    shaded = np.arange(modules + 1)[:, None]
    return (current * ((modules - shaded) * clear + shaded * dim)).max(axis=1)


def _module_voltage(current: np.ndarray, suns: float) -> np.ndarray:
    junction = np.linspace(0.8, -0.2, 4001)
    lost = _DIFFUSION * np.expm1(junction / _THERMAL) + _RECOMBINATION * np.expm1(junction / (2 * _THERMAL))
    generated = suns * _SHORT_CIRCUIT * (1 + _SERIES / _SHUNT)
    cell = np.interp(current, generated - lost - junction / _SHUNT, junction) - _SERIES * current
    return np.maximum(np.outer(_CELLS_PER_BYPASS, cell), -_BYPASS_DROP).sum(axis=0)


def run_losses(modules: int, shaded_light: float) -> np.ndarray:
    """Modules' worth of power lost to a run of 0, 1, ... `modules` + 1 shaded neighbours in a row.

    It is the mean over where the run starts in a string. Each further module adds the same as the last.
    """
    power = string_power(modules, shaded_light)
    string_loss = modules * (1 - power / power[0])
    run, start = np.ogrid[: modules + 2, :modules]
    in_first = np.minimum(run, modules - start)
    return (string_loss[in_first] + string_loss[run - in_first]).mean(axis=1)
