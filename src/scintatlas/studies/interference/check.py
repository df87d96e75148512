"""What `scintatlas check` says of the interference studies."""

from scintatlas.config.model import Config
from scintatlas.sources.antenna_lists import read_terminals, with_antennas
from scintatlas.sources.climate.itu import ItuMaps
from scintatlas.sources.stations import Stations
from scintatlas.studies.interference.screening import Screening


def describe_interference(config: Config, stations: Stations | None) -> list[str]:
    """Raises InputError as running them would, but sooner."""
    lines = []
    for name, settings in config.interference.items():
        # Nothing said here depends on the climate or the satellite.
        screening = Screening(name, settings, "", ItuMaps(monthly=False), None)
        frequencies = ", ".join(f"{frequency:g}" for frequency in settings.frequency_ghz)
        lines.append(
            f"Interference study {name}: {frequencies} GHz, noise of {screening.noise_dbw:.1f} dBW at the "
            f"{settings.victim.replace('_', ' ')}, {screening.required_loss_db():.1f} dB of loss required"
        )
        provenance = screening.provenance
        if settings.terminals:
            terminals = read_terminals(settings, key=f"interference.{name}")
            lines += ["  Terminals:", *(f"    {line}" for line in terminals.description)]
            provenance |= terminals.provenance
        lines += [f"  Warning: {text}" for text in provenance.warnings]
    if stations is not None:
        added = with_antennas(stations).provenance.warnings[len(stations.provenance.warnings) :]
        lines += [f"  Warning: {text}" for text in added]
    return lines
