"""Warnings about a link's settings: what is hard to believe, or cannot be true together."""

from collections.abc import Iterator

from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import pointing_from
from scintatlas.atlas.site_climate import SiteClimate
from scintatlas.config.link import End, Link
from scintatlas.link.terms import dish_gain_dbi
from scintatlas.sources.sampling import Sites

_BELIEVABLE_NOISE_K = (10, 20_000)


def terminal_end(link: Link) -> End:
    return link.receiver if link.direction == "down" else link.transmitter


def likely_slips(case: Case, link: Link) -> Iterator[str]:
    """Raises InputError for a feeder that cannot work."""
    scenario, (quietest, noisiest) = case.scenario, _BELIEVABLE_NOISE_K
    somewhere = SiteClimate(Sites.points(lat=[0], lon=[0]), case.climate)
    receiving = link_budget(case, pointing_from(case, somewhere)).mapped.receiving
    if link.direction == "down" and link.receiver.given("g_over_t_dbk"):
        noise_k = receiving.system_noise_k.item()
        if not quietest <= noise_k <= noisiest:
            yield (
                f"With a {scenario.antenna_diameter_m:g} m dish, g_over_t_dbk implies a system noise of "
                f"{noise_k:,.1f} K, which sets noise_rise_db. Check both, or give the receiver's parts."
            )
    if 0 < (link.receiver.lna_noise_k or 0) < 3:
        yield f"lna_noise_k is only {link.receiver.lna_noise_k:g} K; is it a noise figure in dB?"
    if link.required and link.required.bit_rate_bps < 1000:
        yield f"bit_rate_bps is only {link.required.bit_rate_bps:g} bit/s; for Mbit/s, add e6."
    perfect_dbi = dish_gain_dbi(
        diameter_m=scenario.antenna_diameter_m, frequency_ghz=scenario.frequency_ghz, efficiency=1
    )
    # A short backfire or a horn can beat its own aperture by a little.
    if (gain_dbi := terminal_end(link).gain_dbi) is not None and gain_dbi > perfect_dbi + 3:
        yield (
            f"gain_dbi is {gain_dbi:g}, but a perfect {scenario.antenna_diameter_m:g} m dish has "
            f"{perfect_dbi:.1f}. Scintillation follows antenna_diameter_m; check both."
        )
