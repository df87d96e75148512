"""The modulations and codings of DVB-S2 and S2X (ETSI EN 302 307-1, table 13, and -2, tables 20a to 20c)."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

# For each modulation: the code rate, the BCH block's information bits, and the ideal Es/N0 in dB.
# fmt: off
_S2 = {
    "QPSK": (("1/4", 16008, -2.35), ("1/3", 21408, -1.24), ("2/5", 25728, -0.30), ("1/2", 32208, 1.00),
             ("3/5", 38688, 2.23), ("2/3", 43040, 3.10), ("3/4", 48408, 4.03), ("4/5", 51648, 4.68),
             ("5/6", 53840, 5.18), ("8/9", 57472, 6.20), ("9/10", 58192, 6.42)),
    "8PSK": (("3/5", 38688, 5.50), ("2/3", 43040, 6.62), ("3/4", 48408, 7.91), ("5/6", 53840, 9.35),
             ("8/9", 57472, 10.69), ("9/10", 58192, 10.98)),
    "16APSK": (("2/3", 43040, 8.97), ("3/4", 48408, 10.21), ("4/5", 51648, 11.03), ("5/6", 53840, 11.61),
               ("8/9", 57472, 12.89), ("9/10", 58192, 13.13)),
    "32APSK": (("3/4", 48408, 12.73), ("4/5", 51648, 13.64), ("5/6", 53840, 14.28), ("8/9", 57472, 15.69),
               ("9/10", 58192, 16.05)),
}
_S2X = {
    "QPSK": (("13/45", 18528, -2.03), ("9/20", 28968, 0.22), ("11/20", 35448, 1.45)),
    "8APSK": (("5/9-L", 35808, 4.73), ("26/45-L", 37248, 5.13)),
    "8PSK": (("23/36", 41208, 6.12), ("25/36", 44808, 7.02), ("13/18", 46608, 7.49)),
    "16APSK": (("1/2-L", 32208, 5.97), ("8/15-L", 34368, 6.55), ("5/9-L", 35808, 6.84),
               ("26/45", 37248, 7.51), ("3/5", 38688, 7.80), ("3/5-L", 38688, 7.41), ("28/45", 40128, 8.10),
               ("23/36", 41208, 8.38), ("2/3-L", 43008, 8.43), ("25/36", 44808, 9.27), ("13/18", 46608, 9.71),
               ("7/9", 50208, 10.65), ("77/90", 55248, 11.99)),
    "32APSK": (("2/3-L", 43040, 11.10), ("32/45", 45888, 11.75), ("11/15", 47328, 12.17),
               ("7/9", 50208, 13.05)),
    "64APSK": (("32/45-L", 45888, 13.98), ("11/15", 47328, 14.81), ("7/9", 50208, 15.47),
               ("4/5", 51648, 15.87), ("5/6", 53840, 16.55)),
    "128APSK": (("3/4", 48408, 17.73), ("7/9", 50208, 18.53)),
    "256APSK": (("29/45-L", 41568, 16.98), ("2/3-L", 43008, 17.24), ("31/45-L", 44448, 18.10),
                ("32/45", 45888, 18.59), ("11/15-L", 47328, 18.84), ("3/4", 48408, 19.57)),
}
_S2X_SHORT = {
    "QPSK": (("11/45", 3792, -2.50), ("4/15", 4152, -2.24), ("14/45", 4872, -1.46), ("7/15", 7392, 0.60),
             ("8/15", 8472, 1.45), ("32/45", 11352, 3.66)),
    "8PSK": (("7/15", 7392, 3.83), ("8/15", 8472, 4.71), ("26/45", 9192, 5.52), ("32/45", 11352, 7.54)),
    "16APSK": (("7/15", 7392, 5.99), ("8/15", 8472, 6.93), ("26/45 short", 9192, 7.66),
               ("3/5 short", 9552, 8.10), ("32/45", 11352, 9.81)),
    "32APSK": (("2/3", 10632, 11.41), ("32/45 short", 11352, 12.18)),
}
# The frames for very low signal to noise always have pilots. By their length in symbols:
_S2X_VERY_LOW = {
    33282: (("QPSK 2/9", 14208, -2.85), ("BPSK 1/5", 5660, -6.85), ("BPSK 11/45", 7740, -5.50),
            ("BPSK 1/3", 10620, -4.00), ("BPSK-S 1/5", 2512, -9.90), ("BPSK-S 11/45", 3792, -8.30)),
    16686: (("BPSK 1/5 short", 3072, -6.10), ("BPSK 4/15", 4152, -4.90), ("BPSK 1/3 short", 5232, -3.72)),
}
# fmt: on
_HEADER_BITS, _SLOT_SYMBOLS, _PILOT_SYMBOLS, _SLOTS_BETWEEN_PILOTS = 80, 90, 36, 16
_NORMAL_BITS, _SHORT_BITS = 64_800, 16_200
_STANDARDS = {"dvb-s2": (_S2,), "dvb-s2x": (_S2, _S2X)}
STANDARDS = tuple(_STANDARDS)


class Mode(NamedTuple):
    name: str
    es_n0_db: float
    efficiency: float  # information bits a symbol


def _framed(table: dict[str, tuple[tuple[str, int, float], ...]], bits: int, *, pilots: bool) -> list[Mode]:
    modes = []
    for modulation, rates in table.items():
        points = int(re.sub(r"\D", "", modulation) or 4)
        slots = math.ceil(bits / (_SLOT_SYMBOLS * math.log2(points)))
        symbols = _SLOT_SYMBOLS * (slots + 1) + pilots * _PILOT_SYMBOLS * (
            (slots - 1) // _SLOTS_BETWEEN_PILOTS
        )
        modes += [Mode(f"{modulation} {rate}", db, (k - _HEADER_BITS) / symbols) for rate, k, db in rates]
    return modes


def standard_modes(standard: str, *, pilots: bool) -> list[Mode]:
    """Those with normal frames. S2X includes S2's."""
    return [mode for table in _STANDARDS[standard] for mode in _framed(table, _NORMAL_BITS, pilots=pilots)]


def named_modes(*, pilots: bool = False) -> dict[str, Mode]:
    """Every mode. One with a short frame ends in "short" if another has its name."""
    modes = standard_modes("dvb-s2x", pilots=pilots) + _framed(_S2X_SHORT, _SHORT_BITS, pilots=pilots)
    for symbols, rows in _S2X_VERY_LOW.items():
        modes += [Mode(name, db, (k - _HEADER_BITS) / symbols) for name, k, db in rows]
    return {mode.name: mode for mode in modes}


def useful_modes(modes: Iterable[Mode]) -> tuple[Mode, ...]:
    """By rising threshold, without those that a more robust mode matches in efficiency."""
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: (mode.es_n0_db, -mode.efficiency)):
        if not kept or mode.efficiency > kept[-1].efficiency:
            kept.append(mode)
    return tuple(kept)
