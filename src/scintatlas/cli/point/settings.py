"""The one scenario that `point` works out: from a config, from flags alone, or from both."""

from collections.abc import Mapping, Sequence
from typing import Any

from scintatlas.config.load import validated
from scintatlas.config.model import Config
from scintatlas.config.text import parse_value
from scintatlas.errors import InputError
from scintatlas.pipeline.settings import find_config

_NAME = "point"
_WITHOUT_CONFIG = {"edition": "p618-14", "monthly": {"percents": [0.1]}}


def point_config(
    path: str | None,
    *,
    scenario: str | None,
    flags: Mapping[str, Any],
    settings: Sequence[str],
    percents: Sequence[float],
    satellite_longitude_deg: float | None,
) -> tuple[Config, str]:
    """The config, and the scenario's name in it. `flags` and `settings` both set keys of the scenario."""
    alone = path is None and scenario is None and "frequency_ghz" in flags
    data: dict[str, Any]
    if alone:
        scenario, origin = _NAME, "point"
        data = {**_WITHOUT_CONFIG, "scenarios": {_NAME: {"antenna_diameter_m": 1}}}
        if "elevation_deg" not in flags and satellite_longitude_deg is None:
            raise InputError(
                "--frequency-ghz also needs --elevation-deg or --satellite-longitude-deg; "
                "or name the config or the --scenario that it changes"
            )
    else:
        config = find_config(path)
        if not config.scenarios:
            raise InputError(
                f"{config._origin}: has no scenario; add one, or give --frequency-ghz and no config"
            )
        if scenario is None and len(config.scenarios) > 1:
            raise InputError(
                f"--scenario is needed; choose from: {', '.join(config.scenarios)}. "
                "To use no config, give --frequency-ghz and --elevation-deg"
            )
        scenario = config._named("scenarios", scenario or next(iter(config.scenarios)))
        if not (flags or settings or percents) and satellite_longitude_deg is None:
            return config, scenario
        origin = f"{config._origin}, as changed on the command line"
        data = config.model_dump(exclude_unset=True, exclude={"coverage", "interference"})
        data["scenarios"] = {scenario: data["scenarios"][scenario]}

    keys = data["scenarios"][scenario]
    if satellite_longitude_deg is not None:
        name = f"{satellite_longitude_deg:g}E"
        data["satellites"] = {name.replace("-", "minus "): {"longitude_deg": satellite_longitude_deg}}
        keys |= {"satellite": next(iter(data["satellites"])), "elevation_deg": None}
    keys |= flags
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not (key.strip() and equals):
            raise InputError(f"--set {setting}: expected KEY=VALUE, as in link.transmitter.eirp_dbw=55")
        _put(keys, key.strip().split("."), parse_value(text, origin=f"--set {key}"), setting)
    if percents:
        data["percents"] = percents
    if keys.get("edition") == "p618-13":
        data.pop("monthly", None)  # which that edition lacks
    return validated(data, origin=origin), scenario


def _put(section: Any, steps: Sequence[str], value: Any, setting: str) -> Any:
    """An empty value takes the key out. A number picks an item of a list, counting from 0."""
    step, *rest = steps
    if isinstance(section, list | tuple):
        if not (step.isdecimal() and int(step) < len(section)):
            raise InputError(
                f"--set {setting}: '{step}' is not an item of that list; count from 0 to {len(section) - 1}"
            )
        items = dict(enumerate(section))
        items[int(step)] = _put(items[int(step)], rest, value, setting) if rest else value
        return [item for item in items.values() if item is not None]
    section = {} if section is None else section
    if not isinstance(section, dict):
        raise InputError(f"--set {setting}: the key before '{step}' holds one value, and no keys of its own")
    # The keys of a table, such as gain by elevation, are numbers.
    key = next((known for known in section if known == parse_value(step, origin=f"--set {setting}")), step)
    if not rest and value is None and key in section:
        del section[key]
    else:
        section[key] = _put(section.get(key), rest, value, setting) if rest else value
    return section
