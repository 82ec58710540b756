"""Short ways to read a file as a user would, for the tests of the readers."""

import re
from pathlib import Path

from hybrid_mdao.common.notes import collect_notes
from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.data_check import describe_data_file
from hybrid_mdao.readers.layouts import counted_positions
from hybrid_mdao.schema.boundary import BoundedSite
from hybrid_mdao.schema.wind_layout import LayoutDesign

SAMPLES = Path(__file__).with_name("samples")
"""Files with invented numbers, in the layouts that people and publishers use."""


def file_of(given, name="file.csv"):
    """A sample by its name, or a new file with this text."""
    if isinstance(given, Path):
        return given
    if re.fullmatch(r"[\w.]+", given):
        return SAMPLES / given
    Path(name).write_text(given, encoding="utf-8")
    return Path(name)


def with_warnings(read, *arguments, **keys):
    with collect_notes() as notes:
        return read(*arguments, **keys), " ".join(notes.warnings)


def check(given, **keys):
    return describe_data_file(file_of(given), keys)


def means(findings):
    return [float(re.search(r"mean ([-\d.e+]+)", line)[1]) for line in findings["columns"].values()]


def site_area(boundary, **keys):
    return load_site_area(BoundedSite(boundary=boundary, **keys))


def positions(site, **design):
    return counted_positions(LayoutDesign(**design), "n_turbines", site)[1]
