"""Settings of a satellite."""

from scintatlas.config.base import Latitude, Longitude, Section


class Satellite(Section):
    """A geostationary satellite."""

    longitude_deg: Longitude
    """East is positive."""
    latitude_deg: Latitude = 0
    """Off the equator, for an inclined geosynchronous satellite at one moment."""

    @property
    def files(self) -> list[str]:
        """The files that it is read from."""
        return []
