"""Reading 15-minute data, beside pandas.read_csv with a known date format. Needs Linux or macOS."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import evtcore as evt
from benchmarks.timing import seconds

PEAK_MEMORY = (
    "import evtcore, resource, sys; evtcore.read(sys.argv[1]);"
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
)


def write_record(path: Path, rows: int, date_format: str = "%Y-%m-%d %H:%M") -> None:
    """A seasonal flow with floods that recede over a day or two."""
    rng = np.random.default_rng(0)
    times = pd.date_range("1880-01-01", periods=rows, freq="15min")
    storms = pd.Series((rng.random(rows) < 5e-4) * rng.pareto(6, rows) * 40_000)
    flow = 20 + 10 * np.cos(times.day_of_year / 58.1) + storms.ewm(halflife=90).mean().to_numpy()
    pd.DataFrame({"time": times, "flow": np.round(flow, 3)}).to_csv(
        path, index=False, date_format=date_format
    )


def measure(path: Path, rows: int, date_format: str) -> None:
    write_record(path, rows, date_format)
    ours = seconds(lambda: evt.read(path), 3)
    theirs = seconds(lambda: pd.read_csv(path, parse_dates=["time"], date_format=date_format), 3)
    # A shell in between keeps this process's own peak out of the child's figure.
    command = ["sh", "-c", '"$0" -c "$1" "$2"; :', sys.executable, PEAK_MEMORY, str(path)]
    memory = int(subprocess.check_output(command)) / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"| {rows:,} | `{date_format}` | {ours:.2f} s | {ours / theirs:.1f} | {memory:,.0f} MB |",
        flush=True,
    )


if __name__ == "__main__":
    print("| Rows | Dates | Time | Times pandas | Peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for size in (250_000, 1_050_000, 5_000_000):
            measure(Path(folder) / "gauge.csv", size, "%Y-%m-%d %H:%M")
        measure(Path(folder) / "gauge.csv", 1_050_000, "%d/%m/%Y %H:%M")
