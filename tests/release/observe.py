"""What the released configs give, seen through the commands and the Python interface alone.

An observation maps a result's name to a table of a few of its rows, or to None if only its presence counts.
"""

import inspect
import json
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir, contextmanager
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr
import yaml

import scintatlas

_ROWS = 24
_STEPS = {"lat": 0.618034, "lon": 0.414214, "month": 0.732051, "percent": 0.236068, "row": 0.618034}


def settings(release, name):
    """The released config on a coarse grid."""
    path = release.inputs / "config" / ("config.yaml" if name == "config" else f"examples/{name}.yaml")
    config, shipped = yaml.safe_load(path.read_text(encoding="utf-8")), release.configs[name]
    config.setdefault("grid", {})["resolution_deg"] = shipped.resolution_deg
    if shipped.bounds:
        config["grid"]["bounds"] = list(shipped.bounds)
    return config


def prepare(release, name, folder):
    """A working folder for the config. Of an example's scenarios it keeps one, as each costs seconds."""
    shutil.copytree(release.inputs, folder, dirs_exist_ok=True)
    config, scenario = settings(release, name), release.configs[name].scenario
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
    return table.assign(**_forms(dataset))


def _forms(dataset):
    """A variable keeps its dimensions and its unit."""
    return {f"{name} form": f"{' '.join(v.dims)}: {v.attrs.get('units')}" for name, v in dataset.items()}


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


@contextmanager
def _among_inputs(release):
    with chdir(release.inputs), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        yield


def python_results(release, name):
    found, given = {}, settings(release, name)
    with _among_inputs(release):
        config = scintatlas.load_config(given)
        for climate, scenario in product(given.get("climates", ["itu"]), given["scenarios"]):
            case = scenario if climate == "itu" else f"{climate}/{scenario}"
            found[f"{case}/atlas"] = _of_grid(scintatlas.build_atlas(config, climate, scenario))
            found[f"{case}/stations"] = _of_table(scintatlas.evaluate_stations(config, climate, scenario))
    return found


def attenuation_results(release):
    """Every value of each call, beside the percent and the elevation that it was asked for."""
    found = {}
    with _among_inputs(release):
        for name, arguments in release.calls.items():
            answer = scintatlas.attenuation(**arguments)
            asked = {key: arguments.get(key, np.nan) for key in ("lat", "lon", "percent", "elevation_deg")}
            shape = answer.attenuation_db.shape
            columns = asked | {
                key: value.broadcast_like(answer.attenuation_db) for key, value in answer.items()
            }
            table = pd.DataFrame(
                {key: np.broadcast_to(value, shape).ravel() for key, value in columns.items()}
            )
            found[name] = table.assign(**_forms(answer))
    return found


def signatures():
    """For each public function, the name, kind and default of its arguments, in order."""
    functions = {name: getattr(scintatlas, name) for name in scintatlas.__all__}
    return {
        name: [
            f"{p.kind.description} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
            for p in inspect.signature(function).parameters.values()
        ]
        for name, function in sorted(functions.items())
        if inspect.isfunction(function)
    }


def point_results(release, name, folder):
    shipped = release.configs[name]
    flags = ["--scenario", shipped.scenario, "--lat", str(shipped.site[0]), "--lon", str(shipped.site[1])]
    flags += ["--climate", shipped.climate] if shipped.climate else []
    answer = command(prepare(release, name, folder), "point", *flags, "--json")
    return {f"{shipped.scenario}/point": _of_point(json.loads(answer))}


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
