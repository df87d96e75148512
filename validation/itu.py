"""The validation examples of ITU-R Study Group 3."""

import numpy as np
import pandas as pd

import scintatlas
from scintatlas.physics import gas, rain
from scintatlas.physics.refraction import apparent_elevation_deg
from scintatlas.sources import itu_maps
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.sampling import Sites
from validation.base import Comparison

ITU = "ITU-R examples"


def table(reference, name):
    return pd.read_csv(reference / "itu" / f"{name}.csv")


def pipeline(*, lat, lon, percent, altitude_m=np.nan, **scenario):
    config = {
        "percents": [percent],
        "climates": {"c": {"source": "itu-annual"}},
        "scenarios": {"s": scenario},
    }
    station = pd.DataFrame({"name": ["site"], "lat": [lat], "lon": [lon], "altitude_m": [altitude_m]})
    return scintatlas.evaluate_stations(config, "c", "s", station)


def each_row(rows):
    """For tables in the ITU's symbols."""
    return pd.concat(
        pipeline(
            lat=row["lat"],
            lon=row["lon"],
            percent=row["p"],
            altitude_m=1000 * row.get("hs", np.nan),
            frequency_ghz=row["f"],
            elevation_deg=row["el"],
            antenna_diameter_m=row.get("D", 1),
            antenna_efficiency=row.get("eta", 0.5),
            polarization_tilt_deg=row.get("tau", 45),
        )
        for row in rows.to_dict("records")
    )


def sites(rows):
    return Sites.points(lat=rows.lat, lon=rows.lon)


def check_scintillation_and_rain(reference):
    rows = table(reference, "p618_13_rain_scintillation")
    # This table joins two of the ITU's sheets: beside rain at 29 GHz stands scintillation at 20 GHz.
    both = pd.concat([rows.replace({"f": {29: 20}}), table(reference, "p618_13_total")])
    ours = each_row(both).fade_annual_db
    yield Comparison(ITU, "P.618-13 scintillation, whole pipeline", ours, both.A_scin, 0.001, "dB")
    a001 = [
        rain.reference_rain_db(
            frequency_ghz=r.f,
            elevation_deg=r.el,
            tilt_deg=r.tau,
            rain_rate_mm_h=r.R001,
            rain_depth_km=r.Ls * np.sin(np.radians(r.el)),
            lat_deg=r.lat,
        )
        for r in rows.itertuples()
    ]
    tropical = rain.tropical_term(elevation_deg=rows.el, lat_deg=rows.lat)
    formula = rain.rain_db(reference_db=np.array(a001), tropical_term=tropical, percent=rows.p)
    yield Comparison(ITU, "P.618-13 rain, from the tabulated rate", formula, rows.A_rain, 1e-6, "dB")


def check_total(reference):
    rows = table(reference, "p618_13_total")
    ours = each_row(rows)
    yield Comparison(ITU, "P.618-13 total, whole pipeline", ours.attenuation_db, rows.A_total, 0.02, "dB")
    yield Comparison(ITU, "P.618-13 rain, whole pipeline", ours.rain_db, rows.A_rain, 0.02, "dB")
    yield Comparison(ITU, "P.676-12 gas, whole pipeline", ours.gas_db, rows.A_gas_1, 0.001, "dB")
    yield Comparison(ITU, "P.840-8 cloud, whole pipeline", ours.cloud_db, rows.A_clouds_1, 1e-5, "dB")


def check_low_elevation(reference):
    for kind in ("deep", "shallow"):
        rows = table(reference, f"p618_14_low_elevation_{kind}")
        ours = pd.concat(
            pipeline(
                lat=r.lat,
                lon=r.lon,
                percent=r.percent,
                altitude_m=r.altitude_m,
                frequency_ghz=r.frequency_ghz,
                elevation_deg=r.elevation_deg,
                antenna_diameter_m=getattr(r, "diameter_m", 1),
                antenna_efficiency=getattr(r, "efficiency", 0.65),
                low_elevation={"p_l": r.p_l, "water_fraction": (r.c0 - 76) / 6},
            )
            for r in rows.itertuples()
        )
        yield Comparison(
            ITU, f"P.618-14 {kind} fading, whole pipeline", ours.fade_annual_db, rows.fade_db, 0.05, "dB"
        )
    apparent = apparent_elevation_deg(elevation_deg=rows.elevation_deg, altitude_km=rows.altitude_m / 1000)
    yield Comparison(ITU, "P.834 apparent elevation", apparent, rows.apparent_elevation_deg, 1e-5, "°")


def check_cross_polarisation(reference):
    rows = table(reference, "p618_13_xpd")
    ours = [
        rain.cross_polar_discrimination_db(
            rain_db=r.Ap, frequency_ghz=r.f, elevation_deg=r.el, tilt_deg=r.tau, percent=r.p
        )
        for r in rows.itertuples()
    ]
    yield Comparison(ITU, "P.618-13 XPD", ours, rows.XPD, 1e-6, "dB")


def check_gas(reference):
    oxygen, water = itu_maps.oxygen_lines.values, itu_maps.water_lines.values

    def air(rows):
        return {
            "frequency_ghz": rows.f,
            "pressure_hpa": rows.P,
            "temperature_k": rows["T"],
            "density_g_m3": rows.rho,
        }

    def zenith_water(rows):
        factor = [
            gas.water_vapour_altitude_factor(frequency_ghz=r.f, altitude_km=r.h) for r in rows.itertuples()
        ]
        return gas.zenith_water_vapour_db(frequency_ghz=rows.f, column_kg_m2=rows.V_t, lines=water) * factor

    rows = table(reference, "p676_12_specific_attenuation")
    ours = [gas.oxygen_db_km(**air(rows), lines=oxygen), gas.water_vapour_db_km(**air(rows), lines=water)]
    yield Comparison(ITU, "P.676-12 specific attenuation", ours, [rows.gamma0, rows.gammaw], 1e-6, "dB/km")
    rows = table(reference, "p676_12_zenith_water_vapour")
    yield Comparison(ITU, "P.676-12 zenith water vapour", zenith_water(rows), rows.Aw, 1e-8, "dB")
    rows = table(reference, "p676_12_slant_path")
    height_km = gas.oxygen_heights_km(**air(rows)).min(axis=0)
    zenith = gas.oxygen_db_km(**air(rows), lines=oxygen) * height_km + zenith_water(rows)
    yield Comparison(ITU, "P.676-12 slant path", zenith / np.sin(np.radians(rows.el)), rows.A_gas, 1e-8, "dB")


def check_rain_coefficients(reference):
    rows = table(reference, "p838_3_rain_coefficients")
    ours = [
        rain.rain_coefficients(frequency_ghz=r.f, elevation_deg=r.el, tilt_deg=r.tau)
        for r in rows.itertuples()
    ]
    yield Comparison(ITU, "P.838-3 k and α", ours, rows[["k", "alpha"]], 1e-8, "")


def check_maps(reference):
    """In float32. Only the percents that the total attenuation reads are mapped."""
    rows = table(reference, "p453_n_wet")
    yield Comparison(
        ITU, "P.453-14 N_wet", ItuMaps(monthly=False).at(sites(rows)).n_wet[0], rows.Nwet, 1e-4, "%"
    )
    rows = table(reference, "p839_4_rain_height")
    yield Comparison(ITU, "P.839-4 rain height", itu_maps.rain_height_km(sites(rows)), rows.hr, 1e-4, "%")
    rows = table(reference, "p837_7_rain_rate").query("p == 0.01 and lat not in (28.717, 33.94)")
    yield Comparison(
        ITU, "P.837-7 rain rate at 0.01 %", itu_maps.rain_rate_mm_h(sites(rows)), rows.Rp, 1e-4, "mm/h"
    )
    rows = table(reference, "p840_8_cloud").query("p >= 1")
    yield Comparison(ITU, "P.840-8 cloud at 1 %", each_row(rows).cloud_db, rows.Ac, 1e-4, "%")


def check_water_vapour_maps(reference):
    """The examples are at 0.1-0.35 %, which the total never reads: the same code is given those maps."""
    levels = (0.1, 0.2, 0.3, 0.5)
    maps = itu_maps.water_vapour_at_sea_level(itu_maps.MapReader(), levels)
    for part, (name, column) in enumerate((("surface_density", "rho"), ("columnar", "V"))):
        rows = table(reference, f"p836_6_{name}")
        found = np.array(
            [itu_maps.vapour(sites(rows), altitude_km=rows.alt.to_numpy(), maps=m)[part] for m in maps]
        )
        ours = [np.interp(np.log(p), np.log(levels), found[:, i]) for i, p in enumerate(rows.p)]
        yield Comparison(
            ITU, f"P.836-6 water vapour, {name.replace('_', ' ')}", ours, rows[column], 1e-4, "%"
        )


def section(reference):
    rows = table(reference, "p837_7_rain_rate").query("p == 0.01")
    apart = np.abs(itu_maps.rain_rate_mm_h(sites(rows)) - rows.Rp).max()
    return f"""
## Notes on the ITU's examples

- They are ITU-R Study Group 3's: revision 5.1 as tabulated by ITU-Rpy, and revision 8.3.0 for P.618-14.
- The rain rate is read from P.837-7's map for 0.01 %. At two of the six sites the examples' rate
  differs from that map, by up to {apart:.3f} mm/h. Those two are left out of the rain-rate row, and cause
  the error in the whole-pipeline rain and total.
- Rain rates at other percents, and cloud below 1 %, enter no result and are not computed.
"""
