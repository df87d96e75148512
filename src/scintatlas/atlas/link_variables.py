"""Which results a link has."""

from scintatlas.atlas.link_inputs import LinkInputs
from scintatlas.config.scenario import Scenario
from scintatlas.variables import Variable, atlas
from scintatlas.variables import link as table
from scintatlas.variables.orbits import ALL_TIME


def link_variables(scenario: Scenario, inputs: LinkInputs, *, moves: bool, monthly: bool) -> list[Variable]:
    link, beam = scenario.link, inputs.beam
    if link is None:
        return []
    down, margin, end = link.direction == "down", link.has_threshold, link.satellite_end
    found = [v for v in atlas.LINK if margin or not v.name.startswith(("margin", "availability"))]
    for variables, present in (
        ([ALL_TIME], moves and margin),
        ([atlas.SATELLITE_GAIN], beam and beam.quantity == "gain_dbi"),
        (
            [table.SATELLITE_EIRP if down else table.SATELLITE_G_OVER_T],
            beam and (beam.quantity != "gain_dbi" or end.given(end.whole_key)),
        ),
        ([atlas.CHANNELS], link.given("transponder_power_dbw")),
        ([table.SKY_NOISE], link.receiver.given("spillover_k")),
        ([table.CN], link.noise_bandwidth_hz),
        (table.OUTAGE_BY_END, margin and link.feeder and link.feeder.has_weather),
        (table.THROUGHPUT, link.has_modes),
        ([table.DAILY_VOLUME], link.has_modes and moves),
        ([table.REQUIRED_DIAMETER], scenario.designs_dish),
        (table.DESIGN, scenario.design),
        ([table.REQUIRED_SITE_EIRP], scenario.design and down and beam),
    ):
        found += variables if present else ()
    return found + [table.MONTHLY[v.name] for v in found if monthly and v.name in table.MONTHLY]
