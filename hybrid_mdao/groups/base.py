"""What the plant Groups share."""

from collections.abc import Mapping
from typing import Any

import openmdao.api as om

from hybrid_mdao.disciplines.options import DataOptions
from hybrid_mdao.glossary import GLOSSARY


class PlantGroup(DataOptions, om.Group):
    """A Group whose parts meet by glossary name, with every variable promoted."""

    def add(self, name: str, system: Any) -> None:
        self.add_subsystem(name, system, promotes=["*"])

    def set_defaults(self, values: Mapping[str, Any]) -> None:
        """Give start values to inputs that nothing feeds."""
        for name, value in values.items():
            self.set_input_defaults(name, val=value, units=GLOSSARY[name].openmdao_unit)
