"""The checkpoint: one line of JSON for each finished piece of work.

A search is a function of its seed and its results. To resume, it is run again from the start, and
whatever the journal holds is not computed again. So no driver needs to save its own state.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from hybrid_mdao.drivers.evaluator import Evaluation


def to_json(value: Any) -> str:
    """JSON of plain data, arrays and Evaluations. Floats come back bit for bit; tuples come back as lists."""
    return json.dumps(value, default=_plain, separators=(",", ":"))


def from_json(text: str | bytes) -> Any:
    return json.loads(text, object_hook=_revived)


def key_of(*parts: Any) -> str:
    return hashlib.blake2b(to_json(parts).encode(), digest_size=12).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, Evaluation):
        return {"$evaluation": {field.name: getattr(value, field.name) for field in fields(value)}}
    if isinstance(value, np.ndarray):
        return {"$array": value.tolist(), "shape": value.shape}
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"a {type(value).__name__} cannot be stored in a checkpoint")


def _revived(data: dict[str, Any]) -> Any:
    if "$evaluation" in data:
        return Evaluation(**data["$evaluation"])
    return np.array(data["$array"]).reshape(data["shape"]) if "$array" in data else data


class Journal:
    """Results by key. Those of earlier runs stay on disk until asked for. With no path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._file = None if path is None else path.open("a+b", buffering=0)
        self._places: dict[str, tuple[int, int]] = {}
        self._synced = time.monotonic()
        if path and self._file:
            self._file.truncate(self._index(path))

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def __getitem__(self, key: str) -> Any:
        assert self._file
        start, length = self._places[key]
        self._file.seek(start)
        return from_json(self._file.read(length))[1]

    def evaluations(self) -> Iterator[Evaluation]:
        """Those that earlier runs have stored as the result of a point or of a task."""
        for key in self._places:
            result = self[key]
            found = result.get("evaluation") if isinstance(result, dict) else result
            if isinstance(found, Evaluation):
                yield found

    def add(self, results: dict[str, Any]) -> None:
        if self._file:
            data = memoryview("".join(f"{to_json(entry)}\n" for entry in results.items()).encode())
            while data:
                data = data[self._file.write(data) :]

    def sync(self) -> None:
        """Against a power cut, at most once a second. What is written already outlives the process."""
        if self._file and time.monotonic() > self._synced + 1:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _index(self, path: Path) -> int:
        """Note where each sound line is. Returns the end of the last whole line: a kill may have cut one."""
        end = 0
        with path.open("rb") as lines:
            for line in lines:
                if not line.endswith(b"\n"):
                    break
                with suppress(ValueError, LookupError, TypeError):  # A damaged entry is computed again.
                    self._places[json.loads(line)[0]] = (end, len(line))
                end += len(line)
        return end
