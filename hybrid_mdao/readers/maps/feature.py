"""One thing on a map."""

from dataclasses import dataclass, field

import shapely

from hybrid_mdao.data.units import name_key

_NAME_ATTRIBUTES = ("name", "label", "title", "polygon", "type", "kind", "id", "layer")


@dataclass(frozen=True, eq=False)
class Feature:
    """A geometry as its file gives it, with its attributes as text.

    Args:
        crs: The coordinate system that the file names, if any.
        in_degrees: With no `crs`: whether it is in longitude and latitude; None if the file does not say.
    """

    geometry: shapely.Geometry
    attributes: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    in_degrees: bool | None = None

    @property
    def name(self) -> str:
        """Empty if it has none."""
        by_key = {name_key(key): value for key, value in self.attributes.items() if value}
        usual = [by_key[key] for key in _NAME_ATTRIBUTES if key in by_key]
        return next(iter(usual + list(by_key.values())), "")


def as_text(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else f"{value:.15g}"
    return "" if value is None else str(value).strip()
