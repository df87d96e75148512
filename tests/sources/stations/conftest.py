import pytest

from scintatlas.config.stations import StationList
from scintatlas.errors import InputError
from scintatlas.sources.stations import read_stations


@pytest.fixture
def read(tmp_path):
    """Read text, bytes or a path, with any config keys."""

    def read(contents, **keys):
        path = contents
        if isinstance(contents, str | bytes):
            path = tmp_path / "list.csv"
            path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read_stations(StationList(path=path, **keys))

    return read


@pytest.fixture
def refusal(read):
    """The message with which a list is refused."""

    def refusal(contents, **keys):
        with pytest.raises(InputError) as caught:
            read(contents, **keys)
        return str(caught.value)

    return refusal
