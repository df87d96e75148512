"""Settings of a link budget."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scintatlas.config.base import (
    Decibels,
    Frequency,
    KeyProblem,
    Latitude,
    Longitude,
    Loss,
    Number,
    Positive,
    Section,
)
from scintatlas.config.beam import Beam

Kelvin = Annotated[Number, Field(ge=0)]


class End(Section):
    gain_dbi: Decibels | None = None
    """Antenna gain. Default for the mapped terminal: that of its dish."""
    beam: Beam | None = None
    """On the satellite, in place of `gain_dbi`."""
    loss_db: Loss | None = None
    """Loss in the line between antenna and amplifier. Default: 0."""

    def _excludes(self, key: str, *others: str) -> None:
        if self.given(key) and (clash := self.given(*others)):
            raise ValueError(f"{key} and {', '.join(clash)} contradict each other; give one or the other")


class Transmitter(End):
    """Given by its EIRP, or by its parts."""

    eirp_dbw: Decibels | None = None
    """EIRP of this carrier."""
    power_dbw: Decibels | None = None
    """The amplifier's output for this carrier. Left out on the satellite of a two-hop link."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._excludes("eirp_dbw", "power_dbw", "gain_dbi", "beam", "loss_db")
        self._excludes("beam", "gain_dbi")
        return self


class Receiver(End):
    """Given by its G/T, or by its parts. Its noise is that under a clear sky."""

    g_over_t_dbk: Decibels | None = None
    """Figure of merit."""
    antenna_noise_k: Kelvin | None = None
    """Noise temperature at the antenna."""
    lna_noise_k: Kelvin | None = None
    """Noise temperature of the amplifier."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        noise = ("antenna_noise_k", "lna_noise_k")
        self._excludes("g_over_t_dbk", "gain_dbi", "beam", "loss_db", *noise)
        self._excludes("beam", "gain_dbi")
        if self.g_over_t_dbk is None:
            if missing := [key for key in noise if not self.given(key)]:
                raise ValueError(f"needs {' and '.join(missing)}, or else only g_over_t_dbk")
            if not (self.antenna_noise_k or self.lna_noise_k):
                raise ValueError("antenna_noise_k and lna_noise_k cannot both be 0")
        return self


class Requirement(Section):
    """The C/N0 that a modem needs, from its parts."""

    eb_n0_db: Decibels
    """Eb/N0 for the wanted error rate."""
    bit_rate_bps: Positive
    """Information rate."""
    coding_gain_db: Loss = 0
    """Subtracted, unless `eb_n0_db` already allows for it."""
    implementation_margin_db: Loss = 0
    """Added."""


class Hop(Section):
    transmitter: Transmitter
    """The end that sends."""
    receiver: Receiver
    """The end that receives."""
    other_losses_db: Loss = 0
    """Pointing, radome, polarisation and other fixed losses."""


class Feeder(Hop):
    """The other hop of a two-hop link, at a fixed site. It has no weather but its `other_losses_db`."""

    lat: Latitude
    """Latitude of the feeder station."""
    lon: Longitude
    """Longitude of the feeder station."""
    frequency_ghz: Frequency
    """Frequency of this hop."""


class Link(Hop):
    """The hop between the satellite and the mapped terminal."""

    direction: Literal["down", "up"] = "down"
    """`down`: the mapped terminal receives. `up`: it transmits."""
    required_cn0_dbhz: Decibels | None = None
    """The C/N0 at which the margin is zero."""
    required: Requirement | None = None
    """In place of `required_cn0_dbhz`."""
    feeder: Feeder | None = None
    """The other hop, for a link through a transponder."""
    transponder_gain_db: Decibels | None = None
    """With `feeder`: from the input of the satellite's amplifier to the output of its transmitter."""
    intermodulation_cn0_dbhz: Decibels | None = None
    """Carrier to intermodulation density at the transponder's output."""
    interference_cn0_dbhz: Decibels | None = None
    """Carrier to interference density in free space. The interference is taken not to fade."""
    transponder_power_dbw: Decibels | None = None
    """The satellite amplifier's saturated output. Adds `channels_per_transponder` to the results."""
    output_backoff_db: Loss = 0
    """With `transponder_power_dbw`."""

    @property
    def satellite_end(self) -> End:
        return self.transmitter if self.direction == "down" else self.receiver

    @property
    def beam_files(self) -> list[str]:
        ends = [end for hop in (self, self.feeder) if hop for end in (hop.transmitter, hop.receiver)]
        return [end.beam.file for end in ends if end.beam and end.beam.file]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.exactly_one("required_cn0_dbhz", "required")
        if len(pair := self.given("feeder", "transponder_gain_db")) == 1:
            raise ValueError(f"has only {pair[0]}; a two-hop link needs both feeder and transponder_gain_db")
        down = self.direction == "down"
        self._check_hop(self, "", down=down)
        if self.feeder:
            self._check_hop(self.feeder, "feeder.", down=not down)
        if self.transponder_power_dbw is None:
            if self.output_backoff_db:
                raise KeyProblem("output_backoff_db", "has no effect without transponder_power_dbw")
        elif not self.feeder and not (down and self.transmitter.given("power_dbw")):
            raise KeyProblem(
                "transponder_power_dbw",
                "needs the carrier's power: give the satellite's power_dbw, or a feeder",
            )
        return self

    def _check_hop(self, hop: Hop, prefix: str, *, down: bool) -> None:
        ends: tuple[tuple[str, End, bool, str], ...] = (
            ("transmitter", hop.transmitter, down, "eirp_dbw"),
            ("receiver", hop.receiver, not down, "g_over_t_dbk"),
        )
        for name, end, aloft, summary in ends:
            key, relays = prefix + name, aloft and self.feeder is not None
            if end.beam and not aloft:
                raise KeyProblem(
                    f"{key}.beam", f"this end is on the ground, as direction is {self.direction}"
                )
            if relays and (stated := end.given(summary, *(["power_dbw"] if down else []))):
                raise KeyProblem(
                    f"{key}.{stated[0]}",
                    "on two hops the carrier's power follows from the uplink and transponder_gain_db; "
                    "give this end by its gain, loss and (if it receives) noise",
                )
            if name == "transmitter" and not relays and not end.given("eirp_dbw", "power_dbw"):
                raise KeyProblem(key, "needs eirp_dbw or power_dbw")
            if (aloft or prefix) and not end.given(summary, "gain_dbi", "beam"):
                raise KeyProblem(key, "needs gain_dbi" + (" or beam" if aloft else ""))
