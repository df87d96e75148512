"""The weather of P.618-14: P.2145's surface air, P.676-13's coefficients and P.840-9's cloud.

Each comes from the user's downloads where they have it, and is otherwise estimated from the embedded maps.
"""

from scintatlas.sources.itu_weather.parts import LEVELS_PERCENT
from scintatlas.sources.itu_weather.source import ItuWeather, Surface

__all__ = ["LEVELS_PERCENT", "ItuWeather", "Surface"]
