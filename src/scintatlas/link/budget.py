"""A link in free space: one hop, or two through a transponder."""

from dataclasses import dataclass

from scintatlas.arrays import Array
from scintatlas.link import terms
from scintatlas.link.margin import Sensitivity
from scintatlas.physics.waves import from_db, to_db

# A line of a printed budget: key, label, unit and value. The value is None where it is not known.
Line = tuple[str, str, str, Array]


@dataclass(frozen=True)
class Sending:
    eirp_dbw: Array
    power_dbw: Array = None
    loss_db: Array = None
    gain_dbi: Array = None

    @classmethod
    def from_parts(cls, *, power_dbw: Array, loss_db: Array, gain_dbi: Array) -> "Sending":
        return cls(power_dbw - loss_db + gain_dbi, power_dbw, loss_db, gain_dbi)


@dataclass(frozen=True)
class Receiving:
    """G/T is that at the amplifier's input. A satellite given by G/T alone has no gain."""

    g_over_t_dbk: Array
    gain_dbi: Array = None
    loss_db: Array = 0.0

    @classmethod
    def from_parts(cls, *, gain_dbi: Array, loss_db: Array, system_noise_k: Array) -> "Receiving":
        return cls(gain_dbi - loss_db - to_db(system_noise_k), gain_dbi, loss_db)

    @property
    def system_noise_k(self) -> Array:
        return from_db(self.gain_dbi - self.loss_db - self.g_over_t_dbk)


@dataclass(frozen=True)
class Hop:
    sending: Sending
    receiving: Receiving
    frequency_ghz: float
    range_km: Array
    other_losses_db: Array

    @property
    def free_space_loss_db(self) -> Array:
        return terms.free_space_loss_db(range_km=self.range_km, frequency_ghz=self.frequency_ghz)

    @property
    def pfd_dbw_m2(self) -> Array:
        return terms.power_flux_density_dbw_m2(eirp_dbw=self.sending.eirp_dbw, range_km=self.range_km)

    @property
    def _isotropic_dbw(self) -> Array:
        return self.sending.eirp_dbw - self.free_space_loss_db - self.other_losses_db

    @property
    def received_dbw(self) -> Array:
        return self._isotropic_dbw + self.receiving.gain_dbi - self.receiving.loss_db

    @property
    def cn0_dbhz(self) -> Array:
        return self._isotropic_dbw + self.receiving.g_over_t_dbk - terms.BOLTZMANN_DBW_HZ_K

    def lines(self) -> list[Line]:
        send, receive, known = self.sending, self.receiving, self.receiving.gain_dbi is not None
        noise_k = receive.system_noise_k if known else None
        return [
            ("frequency_ghz", "Frequency", "GHz", self.frequency_ghz),
            ("transmit_power_dbw", "Transmitter power", "dBW", send.power_dbw),
            ("transmit_loss_db", "Transmit line loss", "dB", send.loss_db),
            ("transmit_gain_dbi", "Transmit antenna gain", "dBi", send.gain_dbi),
            ("eirp_dbw", "EIRP", "dBW", send.eirp_dbw),
            ("range_km", "Range", "km", self.range_km),
            ("free_space_loss_db", "Free-space loss", "dB", self.free_space_loss_db),
            ("pfd_dbw_m2", "Power flux density", "dBW/m²", self.pfd_dbw_m2),
            ("other_losses_db", "Other losses", "dB", self.other_losses_db),
            ("receive_gain_dbi", "Receive antenna gain", "dBi", receive.gain_dbi),
            ("receive_loss_db", "Receive line loss", "dB", receive.loss_db if known else None),
            ("received_dbw", "Received power", "dBW", self.received_dbw if known else None),
            ("system_noise_k", "System noise", "K", noise_k),
            (
                "n0_dbw_hz",
                "Noise density",
                "dBW/Hz",
                to_db(noise_k) + terms.BOLTZMANN_DBW_HZ_K if known else None,
            ),
            ("g_over_t_dbk", "G/T", "dB/K", receive.g_over_t_dbk),
            ("cn0_dbhz", "C/N0", "dBHz", self.cn0_dbhz),
        ]


@dataclass(frozen=True)
class Budget:
    """The transponder is linear, so an uplink's fade passes through it decibel for decibel."""

    up: Hop | None
    down: Hop | None
    mapped_down: bool  # which hop has the weather
    required_cn0_dbhz: Array
    transponder_gain_db: float | None = None
    intermodulation_cn0_dbhz: float | None = None
    interference_cn0_dbhz: float | None = None

    @property
    def mapped(self) -> Hop:
        hop = self.down if self.mapped_down else self.up
        assert hop is not None
        return hop

    @property
    def cn0_dbhz(self) -> Array:
        """Noise-to-carrier ratios add."""
        ratios = [hop.cn0_dbhz for hop in (self.up, self.down) if hop]
        ratios += [self.intermodulation_cn0_dbhz, self.interference_cn0_dbhz]
        return -to_db(sum(from_db(-ratio) for ratio in ratios if ratio is not None))

    def sensitivity(self) -> Sensitivity:
        cn0 = self.cn0_dbhz
        margin = cn0 - self.required_cn0_dbhz
        if not self.mapped_down:
            return Sensitivity(margin, 0.0, 0.0, 0.0)
        aloft = [self.up and self.up.cn0_dbhz, self.intermodulation_cn0_dbhz]
        receiving = self.mapped.receiving
        return Sensitivity(
            margin,
            steady_share=sum(from_db(cn0 - ratio) for ratio in aloft if ratio is not None),
            receiver_share=from_db(cn0 - self.mapped.cn0_dbhz),
            noise_per_sky_k=from_db(-receiving.loss_db) / receiving.system_noise_k,
        )

    def lines(self) -> dict[str, list[Line]]:
        """The lines that are known, under `uplink`, `downlink` and `overall`."""
        parts = {name: hop.lines() for name, hop in (("uplink", self.up), ("downlink", self.down)) if hop}
        parts["overall"] = [
            ("transponder_gain_db", "Transponder gain", "dB", self.transponder_gain_db),
            ("intermodulation_cn0_dbhz", "C/IM0", "dBHz", self.intermodulation_cn0_dbhz),
            ("interference_cn0_dbhz", "C/I0", "dBHz", self.interference_cn0_dbhz),
            ("cn0_free_space_dbhz", "C/N0 in free space", "dBHz", self.cn0_dbhz),
            ("required_cn0_dbhz", "Required C/N0", "dBHz", self.required_cn0_dbhz),
            ("margin_free_space_db", "Margin in free space", "dB", self.cn0_dbhz - self.required_cn0_dbhz),
        ]
        return {name: [line for line in lines if line[3] is not None] for name, lines in parts.items()}
