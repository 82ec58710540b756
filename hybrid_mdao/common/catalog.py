"""A table of classes or functions by name, which imports each only when it is asked for."""

from collections.abc import Iterator, Mapping
from pkgutil import resolve_name
from typing import TypeVar

Entry = TypeVar("Entry")


class Catalog(Mapping[str, Entry]):
    """A command needs one study and one driver, and importing them all would make it wait.

    Args:
        package: In which the entries are.
        places: By name, `module:attribute` within the package.
    """

    def __init__(self, package: str, places: Mapping[str, str]) -> None:
        self._places = {name: f"{package}.{place}" for name, place in places.items()}

    def __getitem__(self, name: str) -> Entry:
        return resolve_name(self._places[name])

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def name_of(self, entry: type) -> str | None:
        place = f"{entry.__module__}:{entry.__qualname__}"
        return next((name for name, listed in self._places.items() if listed == place), None)
