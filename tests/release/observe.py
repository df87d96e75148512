"""What the released configs give, seen through the commands and the Python interface alone.

An observation maps a result's name to a table of a few of its rows, or to None if only its presence counts.
"""

import json
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
import yaml

import scintatlas

INPUTS = Path(__file__).parent / "inputs"
# Each config's resolution here, and the scenario that `point` is asked for, with its site.
CONFIGS = {
    "config": (10, "ku-downlink", 50.05, -5.18),
    "anyang": (1, "intelsat-iv-f5", 37.39, 126.95),
    "asai-echo": (10, None, None, None),
    "diversity": (1, "ka-gateway", 41.98, 13.6),
    "ets5": (10, "ship-north-return", 35, 150),
    "karasawa": (2, "karasawa", 34.22, 131.56),
    "leo-ka": (20, "imager-downlink", 78.23, 15.41),
    "low-elevation": (2, "arctic-gateway", 78.23, 15.41),
    "nbs126": (1, None, None, None),
}
WITH_SCENARIOS = [name for name, (_, scenario, *_) in CONFIGS.items() if scenario]
# The other examples write the default's kinds of file, and the Python interface holds their numbers.
RUNS = ["config", "anyang", "asai-echo", "diversity", "nbs126"]
_ROWS = 24
_STEPS = {"lat": 0.618034, "lon": 0.414214, "month": 0.732051, "percent": 0.236068, "row": 0.618034}


def settings(name):
    """The released config on a coarse grid."""
    path = INPUTS / "config" / ("config.yaml" if name == "config" else f"examples/{name}.yaml")
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    config.setdefault("grid", {})["resolution_deg"] = CONFIGS[name][0]
    return config


def prepare(name, folder):
    """A working folder for the config. Of an example's scenarios it keeps one, as each costs seconds."""
    shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
    config, scenario = settings(name), CONFIGS[name][1]
    if scenario and name != "config":
        config["scenarios"] = {scenario: config["scenarios"][scenario]}
    (folder / "config/config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder


def command(folder, *arguments, env=None):
    done = subprocess.run(
        [sys.executable, "-m", "scintatlas", *arguments], cwd=folder, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def _spread(axis, size):
    """Positions along an axis, scattered so that no two axes keep in step."""
    return ((np.arange(_ROWS) + 0.5) * _STEPS.get(axis, 0.302776) % 1 * size).astype(int)


def _of_table(table):
    rows = table if len(table) <= _ROWS else table.iloc[np.sort(_spread("row", len(table)))]
    return rows.reset_index(drop=True).assign(rows=len(table))


def _of_grid(dataset):
    dataset = dataset.drop_vars(
        [name for name, v in dataset.variables.items() if "lat" not in v.dims and v.ndim != 1]
    )
    picks = {axis: xr.DataArray(_spread(axis, size), dims="row") for axis, size in dataset.sizes.items()}
    table = dataset.compute().isel(picks).to_dataframe().reset_index(drop=True)
    # A variable keeps its dimensions and its unit.
    forms = {f"{name} form": f"{' '.join(v.dims)}: {v.attrs.get('units')}" for name, v in dataset.items()}
    return table.assign(**forms)


def _of_point(answer):
    """A row for each percent. Monthly values are taken in July."""
    count, columns = len(answer["percent"]), {}
    for name, value in pd.json_normalize(answer).iloc[0].items():
        if isinstance(value, list) and len(value) == 12:
            value = value[6]
        is_prose = isinstance(value, list) and (len(value) != count or isinstance(value[0], str | dict))
        columns[name] = (
            "present" if is_prose or name in ("scintatlas_version", "estimates", "warnings") else value
        )
    return pd.DataFrame(columns)


def python_results(name):
    found = {}
    with chdir(INPUTS), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        config = scintatlas.load_config(settings(name))
        for scenario in settings(name)["scenarios"]:
            found[f"{scenario}/atlas"] = _of_grid(scintatlas.build_atlas(config, "itu", scenario))
            found[f"{scenario}/stations"] = _of_table(scintatlas.evaluate_stations(config, "itu", scenario))
    return found


def point_results(name, folder):
    _, scenario, lat, lon = CONFIGS[name]
    site = ["--scenario", scenario, "--lat", str(lat), "--lon", str(lon)]
    return {
        f"{scenario}/point": _of_point(json.loads(command(prepare(name, folder), "point", *site, "--json")))
    }


def written_results(folder):
    """Everything under results/ but the logs and the bookkeeping."""
    found, root = {}, folder / "results"
    for path in sorted(root.rglob("*")):
        name = path.relative_to(root)
        if not path.is_file() or name.parts[0] == "logs" or any(part[0] == "." for part in name.parts):
            continue
        table = None
        if path.suffix == ".csv":
            table = _of_table(pd.read_csv(path))
        elif path.suffix == ".nc":
            with xr.open_dataset(path) as dataset:
                table = _of_grid(dataset)
        elif path.suffix == ".parquet":
            table = pd.DataFrame("present", [0], pd.read_parquet(path).columns)
        found[name.as_posix()] = table
    return found
