import gzip
import subprocess
import sys
import zipfile

import eccodes
import numpy as np
import pytest
import rasterio
from rasterio import Affine

from scintatlas.sources.provenance import checksum
from tests.sources.climate_files.made import (
    KEY,
    LAT,
    LON,
    MONTHS,
    assert_refused,
    assert_right,
    at,
    era5,
    fields,
    opened,
    save,
    write_tiff,
)


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
def test_netcdf_whole_and_truncated(tmp_path, form):
    path = tmp_path / "data [old].dat"
    era5().to_netcdf(path, format=form, engine="netcdf4", unlimited_dims=["time"])
    climate = opened(path)
    assert_right(climate)
    assert climate.provenance.inputs == {str(path): checksum(path)}
    path.write_bytes(path.read_bytes()[:-100])
    assert_refused(path, "old.*truncated")


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr(tmp_path, version):
    era5().to_zarr(tmp_path / "store", zarr_format=version)
    assert_right(opened(tmp_path / "store"))
    assert_right(opened(tmp_path / "**"))


def test_archives(tmp_path):
    save(tmp_path, era5()[["t2m"]], era5()[["d2m"]])
    with zipfile.ZipFile(tmp_path / "download.bin", "w") as archive:
        archive.write(tmp_path / "part0.nc", "../../escaped.nc")
        archive.writestr("sub/d.nc.gz", gzip.compress((tmp_path / "part1.nc").read_bytes()))
        archive.writestr("README", "text")
        archive.writestr("__MACOSX/._escaped.nc", "junk")
    assert_right(opened(tmp_path / "download.bin"))


def test_an_archive_that_swells_is_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.zip", "w") as archive:
        archive.writestr("a.nc", "x")
        archive.infolist()[0].file_size = 300 * 10**9
    assert_refused(tmp_path / "big.zip", "300.0 GB.*limit")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "is empty"), (b"<html>Log in</html>", "is not NetCDF"), (b"PK\3\4abc", "truncated")],
)
def test_failed_downloads(tmp_path, content, message):
    (tmp_path / "era5.nc").write_bytes(content)
    assert_refused(tmp_path / "*.nc", f"era5.nc: .*{message}")


def test_a_pattern_that_matches_nothing(tmp_path):
    assert_refused(tmp_path / "*.nc", "mine.paths: no file matches")


@pytest.mark.parametrize(
    "names",
    [
        ("wc2.1_10m_tavg_{:02d}", "wc2.1_2.5m_vapr_{:02d}"),
        ("era5_t2m_2010-{:02d}", "vapr2010{:02d}"),
        ("tmean{}", "vapr_30s_{}"),
    ],
)
def test_worldclim(tmp_path, names):
    for month in MONTHS:
        f = fields(month, LAT[:, None], LON)
        write_tiff(tmp_path / f"{names[0].format(month)}.tif", f["t"])
        write_tiff(tmp_path / f"{names[1].format(month)}.tif", f["e"] / 10)
    (tmp_path / "readme.txt").write_text("notes")
    climate = opened(tmp_path / "*")
    assert_right(climate)
    assert np.isnan(at(climate, LAT[0], LON[0])).all()
    assert climate.extent == (-30.5, -2.5, -24.5, 2.5)


@pytest.mark.parametrize("tagged", [True, False])
def test_chelsa(tmp_path, tagged):
    for month in MONTHS:
        f, name = fields(month, LAT[:, None], LON), f"{month:02d}_1981-2010_V.2.1.tif"
        if tagged:
            write_tiff(tmp_path / f"CHELSA_tas_{name}", f["t"], dtype="uint16", scale=0.1, offset=-273.15)
            write_tiff(tmp_path / f"CHELSA_hurs_{name}", f["rh"], dtype="uint16", scale=0.01)
        else:
            write_tiff(tmp_path / f"CHELSA_tas_{name}", (f["t"] + 273.15) * 10, dtype="uint16")
            write_tiff(tmp_path / f"CHELSA_hurs_{name}", f["rh"] * 100, dtype="uint16")
    write_tiff(tmp_path / "CHELSA_hurs_mean_1981-2010_V.2.1.tif", f["rh"])
    assert_right(opened(tmp_path), rtol=4e-3)  # temperatures are rounded to 0.1 K


def test_twelve_bands_whole_and_truncated(tmp_path):
    f = fields(MONTHS[:, None, None], LAT[:, None], LON)
    write_tiff(tmp_path / "air_temperature.tif", f["t"])
    write_tiff(tmp_path / "moisture.tif", f["e"])
    keys = {"humidity_variable": "moisture", "humidity_units": "hPa"}
    assert_right(opened(tmp_path, **keys))
    (tmp_path / "moisture.tif").write_bytes((tmp_path / "moisture.tif").read_bytes()[:-700])
    assert_refused(tmp_path, "moisture.tif.*(truncated|georeferenced)", **keys)


def test_a_grid_beyond_all_use_is_refused(tmp_path):
    shape = {
        "count": 1,
        "height": 50_000,
        "width": 100_000,
        "transform": Affine(0.0036, 0, -180, 0, -0.0036, 90),
    }
    with rasterio.open(
        tmp_path / "tas_01.tif", "w", dtype="uint8", tiled=True, sparse_ok=True, bigtiff="yes", **shape
    ):
        pass
    assert_refused(tmp_path, "5,000,000,000 cells.*cut out a region")


@pytest.mark.parametrize("sample", ["regular_ll_sfc_grib1", "regular_ll_sfc_grib2", "reduced_gg_pl_32_grib2"])
def test_grib(tmp_path, sample):
    with (tmp_path / "download").open("wb") as file:
        for month in MONTHS[::-1]:
            for parameter, name in ((167, "t"), (168, "td"), (235, "td")):
                message = eccodes.codes_grib_new_from_samples(sample)
                lat, lon = (eccodes.codes_get_array(message, key) for key in ("latitudes", "longitudes"))
                date = 20010001 + 100 * int(month)
                keys = {"typeOfLevel": "surface", "paramId": parameter, "dataDate": date, "bitsPerValue": 16}
                for key, value in keys.items():
                    eccodes.codes_set(message, key, value)
                eccodes.codes_set_values(message, fields(month, lat, lon)[name] + 273.15)
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)
    assert_right(opened(tmp_path / "download"), rtol=5e-4, lat=56, lon=4)
    (tmp_path / "download").write_bytes((tmp_path / "download").read_bytes()[:-50])
    assert_refused(tmp_path / "download", "truncated")


def test_another_process_reads_the_cache_without_the_readers(tmp_path):
    path = save(tmp_path, era5())
    opened(path)
    script = f"""
import sys
from scintatlas.config.climate_files import FilesClimate
from scintatlas.sources.climate.files import open_files
print(open_files(FilesClimate(source="files", paths=sys.argv[1]), key="{KEY}").extent)
print([name for name in ("xarray", "cf_xarray", "rasterio", "eccodes", "netCDF4") if name in sys.modules])
"""
    result = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True)
    assert result.stdout.splitlines() == ["(-30.5, -2.5, -24.5, 2.5)", "[]"]


def test_a_changed_file_is_read_again(tmp_path):
    assert opened(save(tmp_path, era5())).extent[0] == -30.5
    assert opened(save(tmp_path, era5(lon=LON - 1))).extent[0] == -31.5
