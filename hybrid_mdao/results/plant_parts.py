"""What a stored plant consists of, read from its result."""

from typing import NamedTuple

from hybrid_mdao.results.result import Result

_MODELLED = {"wind": "Wind", "solar": "PV"}
_NEGLIGIBLE = 5e-4


class Source(NamedTuple):
    name: str
    label: str
    power: str
    """Its column in the table `operation`."""


def sources_of(result: Result) -> list[Source]:
    """The generators that give any power. A backup generator is known by the power that is taken from it."""
    operation, listed = result.tables["operation"], result.tables.get("generators")
    labels = _MODELLED if listed is None else dict(zip(listed["generator"], listed["label"], strict=True))
    inputs = stated_inputs(result)
    sources = [
        Source(
            name, label, f"{name}_dispatch" if f"generators.{name}.variable_om" in inputs else f"{name}_power"
        )
        for name, label in labels.items()
    ]
    return [source for source in sources if source.power in operation and operation[source.power].any()]


def loads_of(result: Result) -> list[str]:
    return [name.removesuffix("_served") for name in result.tables["operation"] if name.endswith("_served")]


def has_battery(result: Result) -> bool:
    return bool(result.metrics.get("battery_energy", 0) > _NEGLIGIBLE)


def stated_inputs(result: Result) -> dict[str, str]:
    """The table `inputs` by key; empty for a result of release 1.0.0."""
    table = result.tables.get("inputs")
    return {} if table is None else dict(zip(table["key"], table["value"], strict=True))
