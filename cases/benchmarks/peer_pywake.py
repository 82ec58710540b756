"""PyWake's AEP [MWh] and CPU seconds for a farm described in a .npz file. Run by wakes.py."""

import json
import sys
import time
import timeit
from collections.abc import Callable

import numpy as np
import xarray as xr
from py_wake.deficit_models import BastankhahGaussianDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.site import XRSite
from py_wake.superposition_models import SquaredSum
from py_wake.utils.gradients import autograd
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular


def cpu_seconds(call: Callable[[], object], repeats: int) -> float:
    """As in timing.py, which this environment cannot import."""
    return float(np.median(timeit.repeat(call, timer=time.process_time, repeat=repeats + 1, number=1)[1:]))


farm = dict(np.load(sys.argv[1]))
bins = {"wd": farm["directions"], "ws": farm["speeds"]}
site = XRSite(xr.Dataset({"P": (list(bins), farm["frequency"]), "TI": 0.1}, coords=bins))
curves = PowerCtTabular(farm["curve_speeds"], farm["power"], "mw", farm["thrust"])
wake = BastankhahGaussianDeficit(ct2a=ct2a_mom1d, k=0.0324555)
model = PropagateDownwind(site, WindTurbine("", 130, 110, curves), wake, superpositionModel=SquaredSum())
at, large = {"x": farm["x"], "y": farm["y"], **bins}, farm["frequency"].size > 1000
energy = cpu_seconds(lambda: model.aep(**at), 3 if large else 9)
gradient = cpu_seconds(
    lambda: model.aep_gradients(autograd, ["x", "y"], wd_chunks=4 if large else None, **at),
    1 if large else 3,
)
print(json.dumps([1e3 * float(model.aep(**at)), energy, gradient]))
