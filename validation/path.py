"""The Korean report of 1979, the rest of the path, and site diversity."""

import ephem
import numpy as np
import pandas as pd
import pyproj
from scipy import constants
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq, minimize_scalar

import scintatlas
from scintatlas.geometry import sun
from scintatlas.geometry.look import Position
from scintatlas.link import antenna, terms
from scintatlas.physics import excess_path, ionosphere
from scintatlas.physics.diversity import diversity_gain_db
from scintatlas.physics.humidity import standard_pressure_hpa
from validation.base import Comparison, example

KOREA = "Radio Research Laboratory of Korea 1979"


def check_anyang(reference):
    rows, config = pd.read_csv(reference / "anyang_look_angles.csv"), example("anyang")
    names = rows.satellite.str.lower().str.replace(" ", "-")
    ours = pd.concat(scintatlas.evaluate_stations(config, "itu", name).head(1) for name in names)
    # The report's 45.859° for CS is at odds with its own range, which gives 45.83°.
    orbit, cs = 6378.2 + 35786, (rows.satellite == "CS").to_numpy()
    implied = np.degrees(np.arcsin((orbit**2 - 6378.2**2 - rows.range_km**2) / (2 * 6378.2 * rows.range_km)))
    elevation = ours.elevation_deg.to_numpy()
    yield Comparison(
        KOREA, "Elevations from Anyang, but for CS", elevation[~cs], rows.elevation_deg[~cs], 0.03, "°"
    )
    yield Comparison(
        KOREA, "Elevation of CS (misprinted), by its printed range", elevation[cs], implied[cs], 0.03, "°"
    )
    yield Comparison(KOREA, "Ranges from Anyang", ours.range_km, rows.range_km, 0.6, "km")


def check_trial_link(reference):
    """Section 7. The report rounds 32.448 dB down to 32.44, and a wavelength of 0.3/f costs 0.006 dB."""
    loss = terms.free_space_loss_db(range_km=1.93, frequency_ghz=7.8)
    yield Comparison(KOREA, "Free-space loss over 1.93 km at 7.8 GHz", loss, 115.99, 0.02, "dB")
    gain = terms.dish_gain_dbi(diameter_m=4 * constants.foot, frequency_ghz=7.8, efficiency=0.5)
    yield Comparison(KOREA, "Gain of a 4 ft dish at 50 %", gain, 36.95, 0.02, "dB")


def check_figure_of_merit(reference):
    """Eq. 3-17 is what one dish and one noise temperature give across the band."""
    frequency = np.array([3.7, 4.2])
    dish = {"diameter_m": 30, "efficiency": 0.55}
    rise = terms.dish_gain_dbi(frequency_ghz=frequency, **dish) - terms.dish_gain_dbi(frequency_ghz=4, **dish)
    yield Comparison(
        KOREA, "Rise of G/T across the band, 20 log(f/4)", rise, 20 * np.log10(frequency / 4), 1e-9, "dB"
    )


def check_side_lobes(reference):
    envelope = antenna.side_lobe_envelope_dbi(np.array([1, 10, 48, 180]))
    yield Comparison(
        KOREA, "Side lobes 32 − 25 log φ, with S.465's floor", envelope, [32, 7, -10, -10], 1e-9, "dB"
    )
    elevations = np.array([1, 3, 5, 10, 30, 60, 90])
    depth = np.radians(90 * np.linspace(0, 1, 400) ** 3)[:, None]
    azimuth = np.radians(180 * np.linspace(0, 1, 400) ** 3)
    summed = []
    for up in np.radians(elevations):
        cosine = np.cos(up) * np.cos(depth) * np.cos(azimuth) - np.sin(up) * np.sin(depth)
        gain = np.maximum(10**3.2 * np.degrees(np.arccos(np.clip(cosine, -1, 1))) ** -2.5, 0.1)
        summed.append(
            290 / (2 * np.pi) * np.trapezoid(np.trapezoid(gain, azimuth) * np.cos(depth[:, 0]), depth[:, 0])
        )
    ours = antenna.ground_noise_k(elevation_deg=elevations, ground_temperature_k=290)
    yield Comparison("A sum over the ground", "Ground noise, 1-90°", ours, summed, 0.1, "%")


def check_ionosphere(reference):
    """Against the refractive indices of a cold plasma, 100 km thick, along its field."""
    frequency, density, field, thickness = np.array([0.4e9, 1.5e9, 4e9, 12e9]), 1e12, 50e-6, 1e5
    plasma = density * constants.e**2 / (constants.epsilon_0 * constants.m_e) / (2 * np.pi * frequency) ** 2
    gyration = constants.e * field / constants.m_e / (2 * np.pi * frequency)
    delay_ns = 1e9 * thickness * (1 / np.sqrt(1 - plasma) - 1) / constants.c
    split = np.sqrt(1 - plasma / (1 + gyration)) - np.sqrt(1 - plasma / (1 - gyration))
    rotation_deg = 180 * frequency * thickness * split / constants.c
    path = {"tec_tecu": density * thickness / 1e16, "frequency_ghz": frequency / 1e9}
    source = "Appleton-Hartree equation"
    yield Comparison(
        source, "Ionospheric delay, 0.4-12 GHz", ionosphere.group_delay_ns(**path), delay_ns, 0.3, "%"
    )
    ours = ionosphere.faraday_rotation_deg(field_ut=1e6 * field, **path)
    yield Comparison(source, "Faraday rotation, 0.4-12 GHz", ours, rotation_deg, 0.3, "%")


def traced(apparent_deg):
    """A ray's free-space elevation and excess path, in P.835's atmosphere made isothermal from 11 km."""
    height = 80 * np.linspace(0, 1, 20001) ** 2
    kelvin = 288.15 - 6.5 * np.minimum(height, 11)
    pressure = standard_pressure_hpa(np.minimum(height, 11)) * np.exp(
        -34.1632 * np.maximum(height - 11, 0) / kelvin
    )
    vapour = 7.5 * np.exp(-height / 2) * kelvin / 216.7
    index = 1 + 1e-6 * 77.6 / kelvin * (pressure + 4810 * vapour / kelvin)
    radius = 6371 + height
    cosine = index[0] * radius[0] * np.cos(np.radians(apparent_deg)) / (index * radius)
    sine = np.sqrt(1 - cosine**2)
    swept = cumulative_trapezoid(cosine / (sine * radius), height)[-1]
    leaving = np.arccos(cosine[-1]) - swept
    straight_km = radius[-1] * np.sin(leaving + swept) - radius[0] * np.sin(leaving)
    return np.degrees(leaving), 1000 * (np.trapezoid(index / sine, height) - straight_km)


def check_excess_path(reference):
    dry = excess_path.zenith_dry_m(pressure_hpa=1013.25, lat_deg=45, altitude_km=0)
    wet = excess_path.zenith_wet_m(vapour_pressure_hpa=7.5 * 288.15 / 216.7, temperature_c=15)
    for span, apparent, tolerance in (("5-90°", [5.2, 7, 10, 20, 45, 90], 1), ("1-5°", [1.5, 2, 3, 4, 5], 3)):
        elevation, theirs = np.array([traced(angle) for angle in apparent]).T
        ours = excess_path.excess_path_m(dry_m=dry, wet_m=wet, elevation_deg=elevation)
        yield Comparison(
            "Rays through P.835's atmosphere", f"Excess path, {span}", ours, theirs, tolerance, "%"
        )


def ephemeris_transits(*, lat, lon, satellite_lon, year, within_deg):
    """Start, end and least separation of each, by PyEphem's Sun and PROJ's geometry. Times are ephem's."""
    local = pyproj.Transformer.from_pipeline(
        "+proj=pipeline +step +proj=cart +ellps=WGS84 "
        f"+step +proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0={lon}"
    )
    east, north, up = local.transform(satellite_lon, 0, 35786e3)
    satellite = (np.arctan2(east, north), np.arctan2(up, np.hypot(east, north)))
    observer = ephem.Observer()
    observer.lat, observer.lon, observer.pressure = np.radians(lat), np.radians(lon), 0

    def separation_deg(offset, day):
        observer.date = day + offset
        body = ephem.Sun(observer)
        return np.degrees(ephem.separation((body.az, body.alt), satellite))

    first = ephem.Date(f"{year}/1/1") + 0.5 - satellite_lon / 360
    for day in first + np.r_[50:110, 235:295]:
        peak = minimize_scalar(separation_deg, bounds=(-0.1, 0.1), args=(day,), options={"xatol": 1e-6})
        if peak.fun < within_deg:
            edges = [
                brentq(
                    lambda t, day=day: separation_deg(t, day) - within_deg, peak.x, peak.x + side, xtol=1e-7
                )
                for side in (-0.05, 0.05)
            ]
            yield day + edges[0], day + edges[1], peak.fun


def check_sun_outages(reference):
    ours, theirs, unmatched = [], [], 0
    for lat, lon, satellite_lon, year, within_deg in (
        (37.39, 126.95, 61.2, 1980, 0.35),
        (50.05, -5.18, -27.5, 2027, 0.65),
        (-31.8, 115.89, 174, 2028, 1.2),
        (64.84, -147.72, -179.9, 2100, 0.8),
        (1.35, 103.79, 105, 1950, 2.5),
    ):
        site = Position(np.array([lat]), np.array([lon]))
        towards = sun.pointing(site=site, satellite=Position(0, satellite_lon, 35786))
        found = sun.transits(towards=towards, within_deg=np.array([within_deg]), year=year)
        times = [[ephem.Date(time.item()) for time in edge] for edge in (found.start, found.end)]
        mine = np.column_stack([*times, found.least_separation_deg])
        other = np.array(
            list(
                ephemeris_transits(
                    lat=lat, lon=lon, satellite_lon=satellite_lon, year=year, within_deg=within_deg
                )
            )
        )
        same_day = abs(mine[:, :1] - other[:, 0]) < 0.1
        for rows, matched in ((mine, same_day.any(axis=1)), (other, same_day.any(axis=0))):
            unmatched += (~matched & (rows[:, 2] < within_deg - 0.01)).sum()
        i, j = np.nonzero(same_day)
        ours += list(mine[i])
        theirs += list(other[j])
    ours, theirs, source = np.array(ours), np.array(theirs), "PyEphem, 1950-2100"
    yield Comparison(
        source, "Sun outages on a wrong date, unless within 0.01° of grazing", unmatched, 0, 0, "days"
    )
    yield Comparison(source, "Sun outages, least separation", ours[:, 2], theirs[:, 2], 0.01, "°")
    seconds = [86400 * rows[:, :2] for rows in (ours, theirs)]
    yield Comparison(source, "Sun outages, time of peak", *(s.mean(axis=1) for s in seconds), 5, "s")
    yield Comparison(source, "Sun outages, length", *(np.diff(s) for s in seconds), 15, "s")


def check_diversity_gain(reference):
    rows = pd.read_csv(reference / "itu" / "p618_14_diversity_gain.csv")
    ours = diversity_gain_db(**rows.drop(columns="gain_db"))
    yield Comparison("ITU-R examples", "P.618-14 diversity gain", ours, rows.gain_db, 1e-6, "dB")
