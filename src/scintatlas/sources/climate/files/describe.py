"""What `scintatlas check` says of climate files."""

from scintatlas.config.climate import TERMS as EVERY_TERM
from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.climate.files.formats import File
from scintatlas.sources.climate.files.layout import MAX_HELD_CELLS
from scintatlas.sources.climate.files.other_plan import Finder
from scintatlas.sources.climate.files.others import read_other
from scintatlas.sources.climate.files.plan import Plan
from scintatlas.sources.climate.files.reading import Reading
from scintatlas.sources.climate.files.reduce import reduce_air, sampled_opinion, unit_warnings
from scintatlas.sources.climate.files.roles import TERMS, WORDS, Needs, Role
from scintatlas.sources.climate.files.times import MONTH, month_label

_FILES_LISTED = 12


def describe(reading: Reading, needs: Needs) -> list[str]:
    plan, files = reading.plan, reading.files
    said = plan.estimates + plan.warnings + unit_warnings(plan.series)
    comparison = "made when a run reads these large grids"
    if max(series.cells for series in plan.series) <= MAX_HELD_CELLS:
        if plan.sample() is plan:  # the run finds it in the cache
            details = reading.keep("climate", lambda: reduce_air(reading))[1]
            comparison, said = "; ".join(details["findings"]), details["estimates"] + details["warnings"]
        else:
            opinion = sampled_opinion(reading)
            comparison = "; ".join([*(opinion.findings or ["no values"]), "from each month's first steps"])
            said += opinion.warnings
    finder, other_lines, held = Finder(files, reading.settings, reading.key), [], {}
    for role in WORDS:
        names = finder.names(role)
        details = read_other(reading, role, needs[role], quick=True)[1] if role in needs else {}
        said = said + details.get("warnings", [])
        if "findings" in details:
            held[role] = names
            other_lines += [*details["series"], f"  Beside the ITU's maps: {'; '.join(details['findings'])}."]
        if names and (role not in needs or (needs[role] == "optional" and role in held)):
            other_lines.append(
                f"{WORDS[role].capitalize()} is there ({_quoted(names)}), and drives nothing; "
                f"with edition: p618-14, add {TERMS[role]} to {reading.key}.drives to use it."
            )
    also_used = {name.lower() for names in held.values() for name in names}
    shown = files if len(files) <= _FILES_LISTED else [*files[:3], files[-1]]
    lines = [_file_line(file, plan, also_used) for file in shown]
    if len(shown) < len(files):
        lines.insert(3, f"... {len(files) - len(shown)} more files ...")
    lines += [series.summary() for series in plan.series]
    lines += [f"  Beside the ITU's maps: {comparison}.", *other_lines]
    return [*lines, *_drivers(reading.settings, held), *dict.fromkeys(said)]


def _quoted(names: list[str]) -> str:
    return " and ".join(f"'{name}'" for name in names)


def _drivers(settings: FilesClimate, held: dict[Role, list[str]]) -> list[str]:
    """What each term of the attenuation follows."""
    extras = [f"{WORDS[role]} ({_quoted(held[role])})" for role in held if TERMS[role] == "gas"]
    data = {
        "scintillation": "temperature and humidity",
        "gas": ", ".join(["temperature and humidity", *extras])
        + ("" if "vapour_column" in held else "; its column of vapour is an estimate from them"),
    }
    if "cloud_liquid" in held:
        data["cloud"] = f"{WORDS['cloud_liquid']} ({_quoted(held['cloud_liquid'])})"
    if "rain" in held:
        data["rain"] = f"rainfall ({_quoted(held['rain'])}) and temperature"
    driven = [term for term in data if settings.drives == "all" or term in settings.drives]
    whose = f"the change from {settings.change_from} in" if settings.change_from else "this climate's"
    lines = [f"{term.capitalize()} follows {whose} {data[term]}." for term in driven]
    if rest := [term for term in EVERY_TERM if term not in driven]:
        lines[-1:] = [" ".join([*lines[-1:], f"From the ITU's maps: {', '.join(rest)}."])]
    return lines


def _file_line(file: File, plan: Plan, also_used: set[str]) -> str:
    used = [field for series in plan.series for field in series.fields if field.file == file.name]
    names = dict.fromkeys(f"{field.name} [{field.stated or 'no unit'}]" for field in used)
    names |= dict.fromkeys(
        f"{v.name} [{v.attrs.get('units') or 'no unit'}]"
        for v in file.variables
        if v.name.lower() in also_used
    )
    taken = also_used | {field.name.lower() for field in used}
    others = list(dict.fromkeys(v.name for v in file.variables if v.name.lower() not in taken))
    parts = [", ".join(names)] if names else []
    if used and (steps := used[0].steps):
        months, count = steps.stamps // MONTH, steps.stamps.size
        span = " to ".join(dict.fromkeys(map(month_label, (months.min(), months.max()))))
        parts.append(f"{'normals' if steps.normals else span}, {count:,} step{'s' * (count > 1)}")
    if others:
        parts.append(
            f"not used: {', '.join(others[:8])}" + (f" and {len(others) - 8} more" if others[8:] else "")
        )
    return f"{file.name} ({file.format}): {'; '.join(parts) or 'no variables'}"
