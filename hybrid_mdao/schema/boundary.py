"""Keys that describe the buildable area."""

from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

import pandas as pd
from pydantic import BeforeValidator, Field, field_validator, model_validator

from hybrid_mdao.data.crs import crs_of
from hybrid_mdao.data.limits import MAX_VERTICES
from hybrid_mdao.schema.base import InputFile, Length, Section
from hybrid_mdao.schema.selection import Selection

Ring = Annotated[list[tuple[Length, Length]], Field(min_length=3, max_length=MAX_VERTICES)]
Vertices = list[tuple[Length, Length]]
Use = Literal["wind", "solar", "cables"]


def _known_crs(value: Any) -> str:
    name = f"EPSG:{value}" if str(value).isdecimal() else str(value)
    crs_of(name)
    return name


class Outline(Section):
    """One of file, circle, polygon and polygons."""

    file: InputFile | None = None
    """A table of vertices, or a map: GeoJSON, KML, KMZ, a shapefile (also zipped) or a GeoPackage."""
    select: Selection | None = None
    """Which of the file's features to take: a name, in which * stands for any letters, or {attribute: name}.
    """
    circle: Annotated[Length, Field(gt=0, le=1e6)] | None = None
    """Radius [m]."""
    center: tuple[Length, Length] | None = None
    """Centre of the circle; by default [0, 0]."""
    polygon: Ring | None = None
    """Vertices as [x, y] pairs."""
    polygons: Annotated[list[Ring], Field(min_length=1)] | None = None
    """Several polygons."""
    coordinates: Literal["metres", "degrees"] | None = None
    """Metres east and north, or degrees of longitude and latitude; by default as the file says, or metres."""
    crs: Annotated[str, BeforeValidator(_known_crs)] | None = None
    """The coordinate system, such as EPSG:32632, where the file does not name it."""

    shape_keys: ClassVar[tuple[str, ...]] = ("file", "circle", "polygon", "polygons")

    @model_validator(mode="before")
    @classmethod
    def _from_short_forms(cls, value: Any) -> Any:
        if isinstance(value, str | Path | pd.DataFrame):
            return {"file": value}
        if not (isinstance(value, list) and value):
            return value
        if all(isinstance(item, dict) and list(item) == ["polygon"] for item in value):
            return {"polygons": [item["polygon"] for item in value]}
        if not (isinstance(value[0], list | tuple) and value[0]):
            raise ValueError("give a file, {circle: radius}, {polygon: [...]} or {polygons: [[...], [...]]}")
        return {"polygons" if isinstance(value[0][0], list | tuple) else "polygon": value}

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if sum(getattr(self, shape) is not None for shape in self.shape_keys) != 1:
            raise ValueError(f"give exactly one of {', '.join(self.shape_keys)}")
        if self.center is not None and self.circle is None:
            raise ValueError("center belongs to a circle; remove it")
        if self.select is not None and self.file is None:
            raise ValueError("select picks features of a file; remove it")
        if self.crs and self.coordinates:
            raise ValueError("crs says what the coordinates are; remove the key coordinates")
        return self


class Exclusion(Outline):
    line: Annotated[Vertices, Field(min_length=2, max_length=MAX_VERTICES)] | None = None
    """A line, such as a road, as [x, y] pairs. It needs a buffer."""
    points: Annotated[Vertices, Field(min_length=1, max_length=MAX_VERTICES)] | None = None
    """Points, such as masts, as [x, y] pairs. They need a buffer."""
    table_of: Literal["polygons", "lines", "points"] | None = None
    """What the rows of a `file` describe, if it is a table of coordinates; by default polygons."""
    buffer: Annotated[Length, Field(ge=0, le=1e5)] = 0.0
    """Distance [m] that is also kept clear round the polygons, lines and points."""
    applies_to: Annotated[list[Use], Field(min_length=1)] = Field(default_factory=lambda: list(get_args(Use)))
    """What must keep clear of it."""

    shape_keys = (*Outline.shape_keys, "line", "points")

    @field_validator("applies_to", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.table_of and not self.file:
            raise ValueError("table_of describes a file; remove it")
        if (self.line or self.points or self.table_of in ("lines", "points")) and not self.buffer:
            raise ValueError("a line or a point has no area; add a buffer")
        return self


class BoundedSite(Section):
    boundary: Outline
    """The outer limit of the site: a file, {circle: radius}, {polygon: [...]} or {polygons: [...]}."""
    exclusions: list[Exclusion] = Field(default_factory=list)
    """Zones to keep clear, each written like the boundary, or as a line or points with a buffer."""

    @field_validator("exclusions", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        return [] if value is None else value if isinstance(value, list) else [value]
