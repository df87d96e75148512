"""Notes are collected where they are recorded, survive JSON, and are each told once."""

import json

import pytest

from scintatlas.sources.provenance import Note, Provenance, about, estimate, include, recording, warn


def test_notes_are_told_once_and_survive_json():
    with recording() as noted:
        include(Provenance({"a.csv": "0"}))
        for _ in range(2):
            warn("is odd.", key="a.csv")
        estimate("Rain is an estimate.")
    noted = Provenance.from_plain(json.loads(json.dumps(noted.plain())))
    assert noted.inputs == {"a.csv": "0"}
    assert noted.lines("estimate", "warning") == ["Estimate: Rain is an estimate.", "Warning: a.csv: is odd."]
    assert noted.attributes() == {"estimates": "Rain is an estimate.", "warnings": "a.csv: is odd."}
    with pytest.warns(UserWarning, match="^a.csv: is odd.$") as caught:
        noted.warn_caller()
    assert len(caught) == 1


def test_a_note_keeps_its_own_key_and_goes_to_the_innermost_recording():
    with recording() as outer, about("Scenario s"):
        warn("one")
        warn("two", key="a.csv")
        with recording() as inner:
            warn("three")
    assert outer.notes == [Note("warning", "Scenario s", "one"), Note("warning", "a.csv", "two")]
    assert inner.warnings == ("three",)


def test_a_note_is_never_lost_in_silence():
    with pytest.raises(LookupError):
        warn("unheard")
