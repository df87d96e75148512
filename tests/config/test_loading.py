import codecs
import re

import pytest

from scintatlas import InputError, load_config
from tests.support import LINK, config, scenario

TEXT = """# 6.5° everywhere
percents: [1e-2, 1]
scenarios:
  2030:
    frequency_ghz: 11.45
    elevation_deg: 6.5
    antenna_diameter_m: 7.6
"""


def from_bytes(tmp_path, raw):
    (tmp_path / "a.yaml").write_bytes(raw)
    return load_config(tmp_path / "a.yaml")


@pytest.mark.parametrize(
    "raw",
    [
        *(
            TEXT.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
    ],
)
def test_any_way_of_saving_reads_the_same(tmp_path, raw):
    loaded = from_bytes(tmp_path, raw)
    assert loaded.percents == (0.01, 1)
    assert loaded.scenarios["2030"].frequency_ghz == 11.45


def test_only_scenarios_is_required_and_nothing_is_merged_in():
    loaded = load_config({"scenarios": {"mine": scenario()}})
    assert (list(loaded.scenarios), list(loaded.climates), loaded.satellites, loaded.stations) == (
        ["mine"],
        ["itu"],
        {},
        None,
    )


def test_a_leading_zero_is_not_octal(tmp_path):
    assert from_bytes(tmp_path, TEXT.replace(": 6.5", ": 030").encode()).scenarios["2030"].elevation_deg == 30


ALIASES = "a0: &a0 [1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT + "    frequency_ghz: 12\n", "a.yaml, line 8: duplicate key 'frequency_ghz', first on line 5"),
        (
            TEXT.replace("frequency_ghz", "frequency"),
            "line 5: scenarios.2030.frequency: unknown key; did you mean 'frequency_ghz'?",
        ),
        (
            TEXT.replace("11.45", "11,45"),
            "line 5: scenarios.2030.frequency_ghz: should be a valid number; got '11,45'",
        ),
        (TEXT.replace("  2030", "\t2030"), "indent with spaces"),
        ("", "scenarios: is required"),
        ("- a\n", "expected keys and values"),
        ("a: " + "[" * 5000, "nested more than 20"),
        ("a: &a [*a]", "once aliases are expanded"),
        (ALIASES, "once aliases are expanded"),
        ("#" * 1_000_001, "1,000,001 bytes, over the limit"),
        ("a: !!python/object/apply:os.getcwd []", "could not determine a constructor"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_text_is_refused_by_line(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        from_bytes(tmp_path, text.encode())


def link(**changes):
    return config(
        satellite="geo", link={key: value for key, value in (LINK | changes).items() if value is not None}
    )


FEEDER = {
    "lat": 0,
    "lon": 0,
    "frequency_ghz": 6,
    "transmitter": {"eirp_dbw": 60},
    "receiver": LINK["receiver"],
}
SPOT = {"lat": 0, "lon": 0, "half_angle_deg": 4, "peak_gain_dbi": 30, "edge_gain_dbi": 26}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            config(antenna_efficiency=65),
            "antenna_efficiency: efficiency is a fraction of 1; did you mean 0.65?",
        ),
        (config(percents=[99.9]), "percents: percent is time exceeded; for 99.9 % availability use 0.1"),
        (config(percents=[0]), "0 is outside 0.001 to 50"),
        (config(frequency_ghz=11450), "if it is in MHz, write 11.45"),
        (config(frequency_ghz=float("nan")), "frequency_ghz: should be a finite number"),
        (config(frequency_ghz=True), "expected a number"),
        (config(bounds=[0, 0, 10, 91]), "latitude 91 is beyond ±90°; are latitude and longitude swapped?"),
        (config(bounds=[0, 20, 10, 10]), "the order is west, south, east, north"),
        (config(bounds=[0, 0, 15, 10]), "not a whole number of 10° cells; make it 20°"),
        (config(resolution_deg=0.7), "does not divide 180°"),
        (config(satellite="goe"), "'goe' is not in satellites; did you mean 'geo'?"),
        (config(satellite="geo", elevation_deg=10), "satellite and elevation_deg contradict"),
        (config(elevation_deg=None), "needs satellite or elevation_deg"),
        (config(impairments=["clouds"]), "did you mean 'cloud'?"),
        (config(source="era"), "did you mean 'era5'?"),
        (config(source={"source": "files"}), "climates.c.paths: is required"),
        (config() | {"baseline": "x"}, "baseline: 'x' is not in climates"),
        (config() | {"scenarios": {"a": scenario(), "A": scenario()}}, "only in case"),
        (config() | {"climates": {"logs": {"source": "itu"}}}, "taken in results/"),
        (
            link(transmitter={"eirp_dbw": 50, "power_dbw": 10}),
            "link.transmitter: eirp_dbw and power_dbw contradict",
        ),
        (link(transmitter={"gain_dbi": 30}), "link.transmitter: needs eirp_dbw or power_dbw"),
        (link(transmitter={"power_dbw": 10}), "link.transmitter: needs gain_dbi or beam"),
        (link(receiver={"g_over_t_dbk": 20, "lna_noise_k": 50}), "g_over_t_dbk and lna_noise_k contradict"),
        (link(receiver={"lna_noise_k": 50}), "link.receiver: needs antenna_noise_k"),
        (link(receiver=LINK["receiver"] | {"beam": SPOT}), "link.receiver.beam: this end is on the ground"),
        (link(receiver=None), "link.receiver: is required"),
        (link(required_cn0_dbhz=None), "needs required_cn0_dbhz or required"),
        (link(required={"eb_n0_db": 3, "bit_rate_bps": 1e6}), "required_cn0_dbhz and required contradict"),
        (link(transponder_gain_db=120), "needs both feeder and transponder_gain_db"),
        (link(transponder_gain_db=120, feeder=FEEDER), "link.transmitter.eirp_dbw: on two hops"),
        (
            link(transponder_gain_db=120, feeder=FEEDER, transmitter={"gain_dbi": 30}),
            "feeder.receiver: needs gain_dbi",
        ),
        (link(transponder_power_dbw=20), "needs the carrier's power"),
        (link(other_losses_db=-1), "other_losses_db: should be greater than or equal to 0"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_bad_settings_are_refused_by_name(settings, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        load_config(settings)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "name", ["..", "../up", "/tmp/x", "a/b", "a\\b", ".work", "", "a;b", "$(a)", "{a}", "a\n"]
)
def test_a_name_cannot_escape_results(name):
    for section, value in (("scenarios", scenario()), ("climates", {"source": "itu"})):
        with pytest.raises(InputError, match="cannot name a folder"):
            load_config(config() | {section: {name: value}})


def test_too_many_scenarios_are_refused_in_our_own_words():
    scenario = {"frequency_ghz": 12, "elevation_deg": 30, "antenna_diameter_m": 1}
    with pytest.raises(InputError, match=r"scenarios: has 501 entries, and may have at most 500; split"):
        load_config({"scenarios": {f"s{number}": scenario for number in range(501)}})
