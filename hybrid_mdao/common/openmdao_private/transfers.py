"""Passing long series from outputs to inputs."""

from typing import Any

import numpy as np
from openmdao.vectors.default_transfer import DefaultTransfer

# Copying one slice costs about as much as this many indexed values.
_LEAST_MEAN_SLICE = 100


class _TransferBySlices:
    """OpenMDAO passes values on one by one, through index arrays. Long series are far cheaper as slices."""

    def __init__(self, usual: Any, starts: np.ndarray) -> None:
        self._usual, lengths = usual, np.diff(starts, append=len(usual._in_inds))
        self._slices = [
            (slice(target, target + length), slice(source, source + length))
            for target, source, length in zip(
                usual._in_inds[starts].tolist(),
                usual._out_inds[starts].tolist(),
                lengths.tolist(),
                strict=True,
            )
        ]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__.get("_usual"), name)

    def _transfer(self, in_vec: Any, out_vec: Any, mode: str = "fwd") -> None:
        if in_vec._under_complex_step or in_vec._data.dtype != float:
            return self._usual._transfer(in_vec, out_vec, mode)
        inputs, outputs = in_vec._data, out_vec.asarray()
        for target, source in self._slices:
            if mode == "fwd":
                inputs[target] = outputs[source]
            else:
                outputs[source] += inputs[target]
        return None


def transfer_series_by_slices(group: Any) -> None:
    """For a Group whose vectors are set up."""
    for transfers in group._transfers.values():
        for name, usual in (transfers or {}).items():
            if type(usual) is DefaultTransfer:
                jumps = (np.diff(usual._in_inds) != 1) | (np.diff(usual._out_inds) != 1)
                starts = np.r_[0, 1 + np.flatnonzero(jumps)]
                if len(usual._in_inds) > _LEAST_MEAN_SLICE * len(starts):
                    transfers[name] = _TransferBySlices(usual, starts)
