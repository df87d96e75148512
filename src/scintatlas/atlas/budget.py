"""The config's link, as a budget at each site."""

from typing import Any

import numpy as np

from scintatlas.arrays import Array
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import Pointing, beam_gain_dbi, satellite_position
from scintatlas.config import link as settings
from scintatlas.errors import InputError
from scintatlas.geometry.look import Position, look_angles
from scintatlas.link import terms
from scintatlas.link.budget import Budget, Hop, Receiving, Sending
from scintatlas.sources.sampling import Sites


def link_budget(case: Case, pointing: Pointing) -> Budget:
    scenario, link = case.scenario, case.scenario.link
    assert link is not None
    dish_dbi = terms.dish_gain_dbi(
        diameter_m=pointing.diameter_m,
        frequency_ghz=scenario.frequency_ghz,
        efficiency=scenario.antenna_efficiency,
    )
    mapped = {
        "hop": link,
        "frequency_ghz": scenario.frequency_ghz,
        "range_km": pointing.range_km,
        "ground_dbi": dish_dbi,
        "aloft_dbi": pointing.beam_gain_dbi,
    }
    mapped_down = link.direction == "down"
    rising, falling = (_feeder(case, link), mapped) if mapped_down else (mapped, _feeder(case, link))
    up = _hop(**rising, down=False) if rising else None
    relayed = up.received_dbw + link.transponder_gain_db if up and falling else None
    down = _hop(**falling, down=True, relayed_dbw=relayed) if falling else None
    return Budget(
        up,
        down,
        mapped_down,
        terms.required_cn0_dbhz(**dict(link.required)) if link.required else link.required_cn0_dbhz,
        link.transponder_gain_db,
        link.intermodulation_cn0_dbhz,
        link.interference_cn0_dbhz,
    )


def _feeder(case: Case, link: settings.Link) -> dict[str, Any] | None:
    feeder, key = link.feeder, f"scenarios.{case.scenario_name}.link.feeder"
    if feeder is None:
        return None
    look = look_angles(site=Position(feeder.lat, feeder.lon), satellite=satellite_position(case))
    if look.elevation_deg <= 0:
        raise InputError(
            f"{key}: the satellite is {-look.elevation_deg:.1f}° below its horizon; check lat and lon"
        )
    beam = feeder.transmitter.beam or feeder.receiver.beam
    gain = beam_gain_dbi(case, beam, Sites.points(lat=[feeder.lat], lon=[feeder.lon])) if beam else None
    if gain is not None and np.isnan(gain[0]):
        raise InputError(f"{key}: the station is outside its beam; check lat and lon, or give gain_dbi")
    return {
        "hop": feeder,
        "frequency_ghz": feeder.frequency_ghz,
        "range_km": look.range_km,
        "aloft_dbi": gain,
    }


def _hop(
    *,
    hop: settings.Hop,
    down: bool,
    frequency_ghz: float,
    range_km: Array,
    aloft_dbi: Array,
    ground_dbi: Array = None,
    relayed_dbw: Array = None,
) -> Hop:
    """`aloft_dbi` and `ground_dbi` serve where that end states no gain."""
    send, receive = hop.transmitter, hop.receiver
    send_dbi, receive_dbi = (aloft_dbi, ground_dbi) if down else (ground_dbi, aloft_dbi)
    if send.eirp_dbw is not None:
        sending = Sending(send.eirp_dbw)
    else:
        sending = Sending.from_parts(
            power_dbw=relayed_dbw if send.power_dbw is None else send.power_dbw,
            loss_db=send.loss_db or 0.0,
            gain_dbi=send_dbi if send.gain_dbi is None else send.gain_dbi,
        )
    if receive.g_over_t_dbk is not None:
        receiving = Receiving(receive.g_over_t_dbk, receive_dbi)
    else:
        loss_db = receive.loss_db or 0.0
        receiving = Receiving.from_parts(
            gain_dbi=receive_dbi if receive.gain_dbi is None else receive.gain_dbi,
            loss_db=loss_db,
            system_noise_k=terms.system_noise_k(
                antenna_noise_k=receive.antenna_noise_k, loss_db=loss_db, lna_noise_k=receive.lna_noise_k
            ),
        )
    return Hop(sending, receiving, frequency_ghz, range_km, hop.other_losses_db)
