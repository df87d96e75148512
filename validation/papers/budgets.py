"""Look angles and two-hop budgets of ETS-V/EMSS

The tables are those of Hase, Kubota and Ikegami.
"""

import pandas as pd

import scintatlas
from scintatlas.link.terms import free_space_loss_db, required_cn0_dbhz
from validation.base import Comparison

PAPER = "ETS-V/EMSS"


def at(stations, **scenario):
    settings = {"satellite": "ets5", "antenna_diameter_m": 1, "impairments": []} | scenario
    config = {"percents": [1], "satellites": {"ets5": {"longitude_deg": 150}}, "scenarios": {"s": settings}}
    return scintatlas.evaluate_stations(config, "itu", "s", stations)


def check_look_angles(table):
    rows = table("ets5_look_angles")
    ours = at(rows[["name", "lat", "lon"]], frequency_ghz=1.544)
    yield Comparison(PAPER, "Elevation", ours.elevation_deg, rows.elevation_deg, 0.05, "°")
    yield Comparison(PAPER, "Azimuth", ours.azimuth_deg, rows.azimuth_deg, 0.05, "°")
    yield Comparison(PAPER, "Range", ours.range_km, rows.range_km, 0.5, "km")
    loss = free_space_loss_db(range_km=ours.range_km, frequency_ghz=1.544)
    yield Comparison(PAPER, "Free-space loss", loss, rows.free_space_1544mhz_db, 0.1, "dB")


def two_hop_margin(row):
    def hop(way, mobile):
        relayed = {} if way == "down" else {"power_dbw": row["up_tx_power_dbw"]}
        return {
            "transmitter": {
                "loss_db": row[f"{way}_tx_loss_db"],
                "gain_dbi": row[f"{way}_tx_gain_dbi"],
                **relayed,
            },
            "receiver": {
                "gain_dbi": row[f"{way}_rx_gain_dbi"],
                "loss_db": row[f"{way}_rx_loss_db"],
                "antenna_noise_k": row[f"{way}_antenna_k"],
                "lna_noise_k": row[f"{way}_lna_k"],
            },
            "other_losses_db": row[f"{way}_atmosphere_db"]
            + mobile * (row["radome_loss_db"] + row["pointing_loss_db"]),
        }

    mapped, fixed = ("down", "up") if row["direction"] == "forward" else ("up", "down")
    link = hop(mapped, mobile=True) | {
        "direction": mapped,
        "feeder": hop(fixed, mobile=False)
        | {"lat": 36.0, "lon": 140.7, "frequency_ghz": row[f"{fixed}_frequency_mhz"] / 1000},
        "transponder_gain_db": row["transponder_gain_db"],
        "required_cn0_dbhz": row["required_cn0_dbhz"],
    }
    site = pd.DataFrame({"name": [row["case"]], "lat": [row["lat_deg"]], "lon": [row["lon_deg"]]})
    return at(site, frequency_ghz=row[f"{mapped}_frequency_mhz"] / 1000, link=link).margin_db.item()


def check_budgets(table):
    rows = table("ets5_link_budgets")
    ours = [two_hop_margin(row) for row in rows.to_dict("records")]
    yield Comparison(PAPER, "Two-hop margin, whole pipeline", ours, rows.margin_db, 0.1, "dB")
    rows = table("ets5_required_cn0")
    ours = required_cn0_dbhz(
        ratio_db=rows.eb_n0_db + rows.differential_loss_db,
        rate_hz=1000 * rows.information_kbps,
        coding_gain_db=rows.coding_gain_db,
        implementation_margin_db=rows.equipment_margin_db,
    )
    yield Comparison(PAPER, "Required C/N0", ours, rows.required_cn0_dbhz, 0.05, "dB")
