"""CPU time and peak memory of reading weather and boundaries, as they grow."""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from hybrid_mdao.readers.boundary import load_site_area
from hybrid_mdao.readers.case_file import load_case
from hybrid_mdao.readers.weather_files import load_weather
from hybrid_mdao.schema.boundary import BoundedSite


def weather_reader(folder: Path, years: int) -> Callable[[], object]:
    """The bundled year, repeated without leap days."""
    year = pd.read_csv(load_case("sizing").site.weather[0].file, index_col=0)
    times = pd.date_range("2001", str(2001 + years), freq="h", inclusive="left")
    file = folder / f"weather-{years}.csv"
    pd.concat([year] * years).set_axis(times[(times.month != 2) | (times.day != 29)]).to_csv(file)
    return partial(load_weather, load_case("sizing", {"site.weather.0.file": file}).site)


def boundary_reader(folder: Path, vertices: int) -> Callable[[], object]:
    """A wavy outline in degrees, with an exclusion across its edge."""
    angle = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radius = 0.05 + 0.005 * np.sin(9 * angle)
    file = folder / f"boundary-{vertices}.csv"
    pd.DataFrame({"lon": 8 + radius * np.cos(angle), "lat": 45 + radius * np.sin(angle)}).to_csv(
        file, index=False
    )
    zone = {"circle": 900, "center": [8.05, 45], "coordinates": "degrees"}
    return partial(load_site_area, BoundedSite.model_validate({"boundary": file, "exclusions": [zone]}))


def measure(label: str, read: Callable[[], object]) -> None:
    read()
    started = time.process_time()
    read()
    seconds = time.process_time() - started
    tracemalloc.start()
    read()
    print(f"{label:18}{seconds:8.3f} s{tracemalloc.get_traced_memory()[1] / 1e6:8.1f} MB")
    tracemalloc.stop()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the smallest sizes")
    growth = [1] if parser.parse_args().quick else [1, 10]
    with tempfile.TemporaryDirectory() as name:
        for times in growth:
            measure(f"{times} years", weather_reader(Path(name), times))
        for times in growth:
            measure(f"{1000 * times} vertices", boundary_reader(Path(name), 1000 * times))
