"""A gain grid, as people and spreadsheets save one."""

import numpy as np
import pytest

from scintatlas.errors import InputError
from scintatlas.sources.beams.grid import read_gain_grid
from scintatlas.sources.sampling import Sites

HEADER, ROWS = "lat,lon,gain_dbi\n", "10,-2,30.5\n10,2,31.5\n12,-2,32.5\n12,2,33.5\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "beam.csv").write_bytes(text.encode(encoding))
    return read_gain_grid(tmp_path / "beam.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + ROWS, "utf-16-le"),
        ("Beam 3: gain, by lat and lon\n\n" + HEADER + ROWS, "utf-32"),
        ("sep=;\r\n" + (HEADER + ROWS).replace(",", ";").replace(".", ","), "utf-8-sig"),
        ("Latitude (°N),Longitude (°E),Gain [dBi]\n" + ROWS, "cp1252"),
        (HEADER + "deg,deg,dBi\n" + ROWS.replace("-", "−") + "# end\n,,\n", "utf-8"),
        (("# " + HEADER + ROWS).replace(",", "   "), "utf-8"),
    ],
)
def test_the_same_grid_in_any_form(tmp_path, text, encoding):
    gain = read(tmp_path, text, encoding).at(Sites.points(lat=np.array([10, 11]), lon=np.array([-2, 1])))
    assert gain == pytest.approx([30.5, 32.25])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "holds no gains"),
        (HEADER + "10,-2,\n10,2,\n12,-2,\n12,2,\n", "holds no gains"),
        (HEADER + ROWS + "#REF!,2,30\n", "line 6: cannot use lat = #REF!"),
        (HEADER + ROWS + "14,2,#DIV/0!\n", "line 6: cannot use"),
        (HEADER + ROWS + ",2,30\n", "line 6: cannot use lat = nothing"),
        (HEADER + ROWS.replace(".", ","), "line 2: more values than headings"),
        ("lat,Longitude (W),gain\n" + ROWS, "needs one each"),
        ("PK\3\4\0\0\0\0\0\0\0\0book", "not a readable gain grid"),
    ],
)
def test_no_row_is_lost_in_silence(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
