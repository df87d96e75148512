import shutil

import pytest
import xarray as xr

from tests.support import command, config, save


def test_a_run_downloads_once_and_again_only_what_is_lost(server, tmp_path):
    settings = config(
        resolution_deg=1, bounds=[0, 40, 2, 42], source={"source": "era5", "years": [2001, 2001]}
    )
    save(tmp_path, settings)
    command(tmp_path, "run")
    # By P.453, a dew point of 10 °C at 20 °C is 56.8 N-units.
    assert xr.load_dataset(tmp_path / "results/c/climate.nc").n_wet.values == pytest.approx(56.8, abs=0.1)
    assert "Nothing to do" in command(tmp_path, "run").stdout
    assert len(server.requests) == 1

    shutil.rmtree(tmp_path / "climate_data")
    server.faults["execution"] = [(403, {"title": "required licences not accepted"})]
    assert "licence" in command(tmp_path, "run", ok=False).stderr
    assert (tmp_path / "results/c/s/margin.nc").exists()
