"""Orbits from element files, against SGP4"""

import tempfile
from pathlib import Path

import numpy as np
import sgp4
from sgp4.api import Satrec
from sgp4.propagation import gstime

from validation.base import Comparison
from validation.brute_force.orbits import orbit_of
from validation.reference.view import cartesian_km


def check_element_files():
    """Low, deep-space and resonant cases from the test set that comes with sgp4."""
    listed = (Path(sgp4.__file__).parent / "SGP4-VER.TLE").read_text().splitlines()
    apart, seconds = [], np.linspace(0, 2 * 86400, 50)
    with tempfile.TemporaryDirectory() as folder:
        for number in ("00005", "06251", "08195", "28057", "28129", "28626"):
            lines = [line[:69] for line in listed if line[2:7] == number and line[0] in "12"]
            (path := Path(folder, number)).write_text("\n".join(lines))
            record = Satrec.twoline2rv(*lines)
            fraction = record.jdsatepochF + seconds / 86400
            x, y, z = record.sgp4_array(np.full(seconds.size, record.jdsatepoch), fraction)[1].T
            turned = (x + 1j * y) * np.exp(-1j * np.array([gstime(record.jdsatepoch + f) for f in fraction]))
            ours = cartesian_km(orbit_of({"file": str(path)}).positions(seconds))[0].T
            apart.append(np.linalg.norm(ours - [turned.real, turned.imag, z], axis=0))
    yield Comparison("sgp4", "Earth-fixed position from a TLE, over two days", apart, 0, 0.01, "km")
