"""Rainfall, the columns of water and the terrain: each is found, reduced and cached on its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scintatlas.errors import InputError
from scintatlas.sources.cache import Entry
from scintatlas.sources.climate.files.reading import Reading
from scintatlas.sources.climate.files.roles import TERMS, WORDS, Need, Role

if TYPE_CHECKING:
    from scintatlas.sources.climate.files.other_plan import OtherPlan


def read_other(reading: Reading, role: Role, need: Need, *, quick: bool = False) -> Entry:
    """Its details have `warnings`, and `findings` if it is held. A `quick` look may give no arrays."""
    what = f"{role}-look" if quick else role
    try:
        arrays, details = reading.keep(what, lambda: _or_fault(reading, role, quick), role=role)
    except InputError as error:
        arrays, details = {}, {"fault": str(error)}
    if fault := details.get("fault"):
        if need != "optional":
            raise InputError(fault)
        return {}, {"warnings": [f"The climate's {WORDS[role]} is not used: {fault}."]}
    if "findings" in details:
        return arrays, details
    key, near_miss = reading.key, details["near_miss"]
    if need == "required":
        fix = near_miss or f"add a file that has it to {key}.paths, or name it in {key}.{role}_variable"
        raise InputError(
            f"{key}: no {WORDS[role]}, which is needed to drive {TERMS[role]}; {details['found']}; {fix}"
        )
    return {}, {"warnings": [f"The climate has no {WORDS[role]}; {near_miss}."] if near_miss else []}


def _or_fault(reading: Reading, role: Role, quick: bool) -> Entry:
    """A fault of the files is worth keeping too, unlike one of the machine."""
    from scintatlas.sources.climate.files.choose import found_in
    from scintatlas.sources.climate.files.other_plan import Finder, make_other_plan

    finder, air = Finder(reading.files, reading.settings, reading.key), reading.plan
    if not finder.names(role):
        return {}, {"near_miss": finder.near_miss(role), "found": found_in(reading.files)}
    try:
        return _read(reading, make_other_plan(role, finder, air), quick)
    except InputError as error:
        if error.__cause__ and not isinstance(error.__cause__, InputError):
            raise
        return {}, {"fault": str(error)}


def _read(reading: Reading, plan: OtherPlan, quick: bool) -> Entry:
    from scintatlas.sources.climate.files.layout import MAX_HELD_CELLS
    from scintatlas.sources.climate.files.other_reduce import reduce_other, sampled_other_opinion

    if not quick:
        return reduce_other(plan, reading)
    about = {"series": [part.summary() for part in plan.parts], "warnings": plan.warnings}
    if plan.parts[0].cells > MAX_HELD_CELLS:
        return {}, about | {"findings": ["compared when a run reads this large grid"]}
    if plan.sample() is plan:  # the run finds it in the cache
        return {}, about | reading.keep(plan.role, lambda: reduce_other(plan, reading), role=plan.role)[1]
    opinion = sampled_other_opinion(plan, reading)
    findings = [*(opinion.findings or ["no values"]), "from each month's first steps"]
    return {}, about | {"findings": findings, "warnings": plan.warnings + opinion.warnings}
