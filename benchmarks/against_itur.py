"""scintatlas against ITU-Rpy on the same work, in one run. Run it alone: `make bench`."""

import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path

import itur
import numpy as np
import psutil
import xarray as xr
import yaml

import scintatlas

SCENARIO = {"frequency_ghz": 20, "elevation_deg": 30, "antenna_diameter_m": 1}
LINK = {"transmitter": {"eirp_dbw": 55}, "receiver": {"g_over_t_dbk": 20}, "required_cn0_dbhz": 82}
PERCENTS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 50]
CELLS, SAMPLE, PERCENT = 720 * 1440, 10_000, 0.1


def median_seconds(work, repeats):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(repeats))


def in_memory():
    """Our seconds for the grid, itur's scaled to it, and the largest difference between the answers."""
    config = {
        "grid": {"resolution_deg": 0.25},
        "percents": [PERCENT],
        "climates": {"c": {"source": "itu-annual"}},
        "scenarios": {"s": SCENARIO},
    }

    def ours():
        return scintatlas.build_atlas(config, "c", "s").attenuation_db.compute()

    atlas, random = ours()[0], np.random.default_rng(0)
    # itur has no values near the North Pole.
    sample = atlas.isel(
        lat=xr.DataArray(random.integers(0, 704, SAMPLE)), lon=xr.DataArray(random.integers(0, 1440, SAMPLE))
    )

    def theirs():
        with warnings.catch_warnings(action="ignore"):
            return itur.atmospheric_attenuation_slant_path(
                sample.lat.values, sample.lon.values, 20, 30, PERCENT, 1
            ).value

    expected = theirs()
    np.testing.assert_allclose(sample, expected, rtol=0, atol=0.02, equal_nan=False)
    return (
        median_seconds(ours, 7),
        median_seconds(theirs, 3) * CELLS / SAMPLE,
        np.abs(sample.values - expected).max(),
    )


def command(folder, *arguments):
    subprocess.run(
        [sys.executable, "-m", "scintatlas", *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL
    )


def whole_run(folder, *, resolution_deg=0.25, scenarios=1, repeats=1, **changes):
    """Seconds from an empty folder, and the peak memory of all its processes together, in GB."""
    settings = {
        "grid": {"resolution_deg": resolution_deg},
        "percents": PERCENTS,
        "formats": ["netcdf"],
        "scenarios": {f"s{i}": SCENARIO | {"frequency_ghz": 20 + i} | changes for i in range(scenarios)},
    }
    peak, done, times = 0, threading.Event(), []

    def watch():
        nonlocal peak
        while not done.wait(0.2):
            try:
                peak = max(peak, sum(p.memory_info().rss for p in psutil.Process().children(recursive=True)))
            except psutil.Error:
                continue

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    for _ in range(repeats):
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "config").mkdir(parents=True)
        (folder / "config/config.yaml").write_text(yaml.safe_dump(settings))
        times.append(median_seconds(lambda: command(folder, "run"), 1))
    done.set()
    watcher.join()
    return statistics.median(times), peak / 1e9


def write_floor(folder):
    """Seconds merely to write the results' bytes again, unsynced as ours are, and their size in MB."""
    data = [path.read_bytes() for path in (folder / "results").rglob("*.nc")]
    seconds = median_seconds(
        lambda: [(folder / f"floor{i}").write_bytes(part) for i, part in enumerate(data)], 1
    )
    return seconds, sum(map(len, data)) / 1e6


def main(folder):
    def row(work, measured, ratio=""):
        print(f"| {work} | {measured} | {ratio} |", flush=True)

    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    ours, theirs, apart = in_memory()
    print(
        f"itur is timed warm on {SAMPLE:,} cells and scaled: {theirs / CELLS * 1e6:.0f} µs a cell and "
        f"percent. The answers agree within {apart:.4f} dB.\n"
    )
    row("All four impairments, global, fixed elevation", "Measured", "Ratio")
    row("---", "---", "---")
    row("`build_atlas`, 0.25°, one percent, warm", f"{ours:.2f} s", f"{theirs / ours:,.0f} × itur")
    whole_run(folder, resolution_deg=10)  # fills the cache of maps, as any first run does
    one, memory = whole_run(folder, repeats=3)
    row(
        "`scintatlas run`, 0.25°, nine percents",
        f"{one:.1f} s, {memory:.1f} GB",
        f"{9 * theirs / one:,.0f} × itur",
    )
    floor, size = write_floor(folder)
    row(f"Merely writing its {size:.0f} MB", f"{floor:.2f} s")
    row("The same run with nothing to do", f"{median_seconds(lambda: command(folder, 'run'), 5):.1f} s")
    seconds, memory = whole_run(folder, link=LINK)
    row(
        "The run with a link, which itur has not",
        f"{seconds:.1f} s, {memory:.1f} GB",
        f"{9 * theirs / seconds:,.0f} × itur",
    )
    row("`point`", f"{median_seconds(lambda: command(folder, 'point', '--lat=50', '--lon=8'), 5):.2f} s")
    row("`--help`", f"{median_seconds(lambda: command(folder, '--help'), 5):.2f} s")
    seconds, memory = whole_run(folder, resolution_deg=0.1)
    row(
        "The run at 0.1°, with 6.25 times the cells",
        f"{seconds:.1f} s, {memory:.1f} GB",
        f"{seconds / one:.1f} × the time",
    )
    seconds, memory = whole_run(folder, scenarios=10)
    row("The run with ten scenarios", f"{seconds:.1f} s, {memory:.1f} GB", f"{seconds / one:.1f} × the time")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch) / "run")
