"""How a geostationary satellite's linear polarisation is turned at a site."""

from scintatlas.arrays import Array
from scintatlas.geometry.look import Position
from scintatlas.geometry.sphere import bearing_deg


def skew_deg(*, site: Position, satellite: Position) -> Array:
    """arctan(sin Δλ / tan lat), from −90 to 90°: the site's bearing from the point below the satellite.

    The satellite's vertical is taken to be parallel to the Earth's axis.
    """
    return (bearing_deg(site=satellite, target=site) + 90) % 180 - 90
