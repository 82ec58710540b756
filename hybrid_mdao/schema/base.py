"""Building blocks of the case schema."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)
from pydantic_core import PydanticCustomError

from hybrid_mdao import examples
from hybrid_mdao.common.errors import suggest
from hybrid_mdao.common.runtime import owns_process
from hybrid_mdao.data.units import parse_quantity
from hybrid_mdao.glossary import GLOSSARY
from hybrid_mdao.schema.frames import store_frame


def in_unit(unit: str) -> BeforeValidator:
    """Lets a number be written with any unit that converts to `unit`."""
    return BeforeValidator(partial(parse_quantity, unit=unit))


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    return find_file(path, (info.context or {}).get("folder", Path.cwd()))


def find_file(path: Path, folder: Path) -> Path:
    """The absolute path of a file that a case in `folder` names."""
    try:
        if folder == examples.FOLDER and not (folder / path).exists():
            folder = Path.cwd()  # The user has named a file of their own in place of the example's.
        found = (folder / path.expanduser()).resolve()
        if not found.is_file() and "\\" in str(path):  # A case written on Windows.
            found = (folder / str(path).replace("\\", "/")).resolve()
        exists = found.is_file()
    except (OSError, RuntimeError) as error:
        raise ValueError(f"this is not a usable path ({error!s:.80})") from None
    if not exists:
        nearest = get_close_matches(found.name, [other.name for other in found.parent.glob("*")], n=1)
        hint = f"Did you mean '{nearest[0]}'?" if nearest else "Paths are relative to your case file."
        raise ValueError(f"there is no file {found}. {hint}")
    return found


InputFile = Annotated[Path, BeforeValidator(store_frame), AfterValidator(_existing_file)]
Number = Annotated[float, in_unit("")]
Count = Annotated[int, in_unit(""), Field(ge=0)]
Fraction = Annotated[float, in_unit(""), Field(ge=0, le=1)]
Loss = Annotated[float, in_unit(""), Field(ge=0, lt=1)]
Length = Annotated[float, in_unit("m")]
Area = Annotated[float, in_unit("km2"), Field(gt=0)]
Speed = Annotated[float, in_unit("m/s"), Field(ge=0)]
Angle = Annotated[float, in_unit("deg")]
Power = Annotated[float, in_unit("MW"), Field(ge=0)]
Hours = Annotated[float, in_unit("h"), Field(ge=0)]
Growth = Annotated[float, in_unit(""), Field(gt=-1, lt=1)]
WholeYears = Annotated[int, in_unit("year"), Field(ge=1, le=100)]
Years = Annotated[float, in_unit("year"), Field(ge=0)]

_KEYS_OF_SOME_STUDIES = {
    key: f"It belongs {place}, and only in a wind_layout or codesign study."
    for key, place in {
        "dwellings": "in `site`",
        "substations": "in `site`",
        "edge_setback": "in `wind`",
        "cables": "at the top of the case",
    }.items()
}


class Section(BaseModel):
    """A block of keys. An attribute's docstring, or else its glossary entry, is its line in the reference."""

    model_config = ConfigDict(
        extra="forbid",
        validate_assignment=True,
        allow_inf_nan=False,
        # Finding them takes an eighth of a short command, and no command shows them.
        use_attribute_docstrings=not owns_process(),
        defer_build=True,
    )

    derived_keys: ClassVar[tuple[str, ...]] = ()
    """Keys whose default depends on another key."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data:
                if not cls.has_key(key):
                    hint = _KEYS_OF_SOME_STUDIES.get(key) or suggest(str(key), cls.model_fields)
                    context = {"key": str(key), "hint": hint}
                    raise PydanticCustomError("unknown_key", "unknown key. {hint}", context)
        return data

    @classmethod
    def has_key(cls, key: Any) -> bool:
        return key in cls.model_fields or cls.model_config["extra"] == "allow"

    def quantities(self) -> dict[str, Any]:
        """The values that are OpenMDAO variables of the same name."""
        return {name: value for name, value in self if name in GLOSSARY and value is not None}

    def has_default(self, key: str) -> bool:
        """By value, because a stored case has every key set."""
        return getattr(self, key) == type(self).model_fields[key].get_default(call_default_factory=True)

    def derive_defaults(self, values: Mapping[str, Any]) -> None:
        """Give these values to the keys that the user has left out."""
        self.__dict__.update({key: values[key] for key in values.keys() - self.model_fields_set})

    def as_given(self) -> dict[str, Any]:
        """The keys without the derived defaults, so that those can follow a change of another key."""
        blocks = {key: value.as_given() for key, value in self if isinstance(value, Section)}
        return self.model_dump(exclude=set(self.derived_keys) - self.model_fields_set) | blocks


class Case(Section):
    """What every study's case has."""

    format: Literal[1] = 1
    """Version of the case format."""
    study: str
    """Which study the case is for."""
    name: str | None = None
    """Title of the report; by default the name of the case file."""
    currency: str = "EUR"
    """Label for money. Nothing is converted."""

    _file: Path | None = PrivateAttr(default=None)

    @property
    def source(self) -> str:
        """How messages refer to this case."""
        return str(self._file or "case")

    @property
    def stem(self) -> str:
        """A short name for files and folders."""
        return self._file.stem if self._file else self.study

    @property
    def title(self) -> str:
        return self.name or self.stem

    @property
    def search(self) -> Any:
        """The `optimize` block; None if the case has none, or its study takes none."""
        return self.__dict__.get("optimize")

    def input_files(self) -> dict[str, Path]:
        """Every file that the case names, by dotted key."""
        return dict(_files_in(self.model_dump(), ""))


def _files_in(value: Any, key: str) -> Iterator[tuple[str, Path]]:
    if isinstance(value, Path):
        yield key.lstrip("."), value
    elif isinstance(value, dict | list | tuple):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _files_in(item, f"{key}.{name}")
