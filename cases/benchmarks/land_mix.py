"""Time a land mix study of ten hourly years, 96 slices and 100 mixes, from the file to the result."""

import argparse
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import hybrid_mdao as hm


def write_years(source: Path, file: Path, count: int) -> None:
    """The bundled year repeated, with each day's wind and sun scaled at random."""
    year, rng, parts = pd.read_csv(source), np.random.default_rng(0), []
    for number in range(2001, 2001 + count):
        times = pd.date_range(str(number), str(number + 1), freq="h", inclusive="left")
        part = year.iloc[np.arange(len(times)) % len(year)].assign(time=times)
        wind, sun = (np.repeat(rng.uniform(0.8, top, len(times) // 24), 24) for top in (1.2, 1.0))
        parts.append(part.assign(WS_50=part["WS_50"] * wind, ghi=part["ghi"] * sun))
    pd.concat(parts).to_csv(file, index=False, float_format="%.2f")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one year and five mixes")
    quick = parser.parse_args().quick
    example = hm.load_case("land-mix")
    hm.run(example, save=False)  # Compiles.
    with tempfile.TemporaryDirectory() as folder:
        write_years(example.site.weather[0].file, Path(folder, "weather.csv"), 1 if quick else 10)
        for estimator in ("kernel", "parametric"):
            settings = {
                "site.area": "8 ha" if quick else "198 ha",
                "site.weather.0.file": Path(folder, "weather.csv"),
            }
            started = time.process_time()
            result = hm.run(
                hm.load_case(example, {**settings, "availability.estimator": estimator}), save=False
            )
            mixes, columns = result.tables["mix_table"].shape
            print(f"{estimator}: {mixes} mixes, {columns - 1} slices, {time.process_time() - started:.1f} s")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")
