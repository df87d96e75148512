"""Settings for climates that are downloaded into climate_data/."""

from datetime import date
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, model_validator

from scintatlas.config.base import KeyProblem
from scintatlas.config.climate import ClimateUse
from scintatlas.config.climate_files import Years

ERA5_FIRST_YEAR = 1940


def _whole_era5_years(years: tuple[int, int]) -> tuple[int, int]:
    last = date.today().year - 1
    if years[0] < ERA5_FIRST_YEAR or years[1] > last:
        raise ValueError(f"ERA5's whole years run from {ERA5_FIRST_YEAR} to {last}; choose years within them")
    return years


def _web_folder(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise ValueError("expected a folder's address, starting with https://")
    if "@" in parts.netloc:
        raise ValueError("results record the config, so keep the user name and password in ~/.netrc")
    return url.rstrip("/")


class Era5Climate(ClimateUse):
    """ERA5 monthly means for the grid's area, from the Copernicus Climate Data Store. Needs an account."""

    source: Literal["era5"]
    years: Annotated[Years, AfterValidator(_whole_era5_years)] = (1991, 2020)
    """First and last year to download, inclusive."""


class NcepClimate(ClimateUse):
    """NOAA's monthly means of the NCEP/NCAR Reanalysis 1, 1991 to 2020. Needs no account."""

    source: Literal["ncep"]
    url: Annotated[str, AfterValidator(_web_folder)] = (
        "https://downloads.psl.noaa.gov/Datasets/ncep.reanalysis.derived/surface_gauss"
    )
    """The folder that holds NOAA's files; change it to use a mirror."""

    @model_validator(mode="after")
    def _has_no_cloud(self) -> Self:
        if self.drives != "all" and "cloud" in self.drives:
            raise KeyProblem("drives", "NCEP has no cloud liquid water; leave cloud out, or use source: era5")
        return self
