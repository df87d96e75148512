"""The power that a coverage study needs through a passive sphere."""

from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_json, write_table
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance
from scintatlas.studies.coverage.network import Network
from scintatlas.studies.coverage.reflector import power_table, reflector_warnings


def run(job: Job) -> None:
    network = Network.open(job.config, job.wildcards[0], job.stations())
    table, path = power_table(network), job.output("reflector_power.csv")
    provenance = network.provenance | Provenance(warnings=reflector_warnings(network))
    write_table([table], csv_path=path)
    write_json(network.record("Passive reflector", provenance), job.output("reflector_power.json"))
    job.note(provenance)
    least = table.loc[table["power_dbw"].idxmin()]
    paragraphs = [
        f"The transmitter needs at least {least.power_kw:,g} kW: at {least.frequency_ghz:g} GHz and "
        f"{least.min_elevation_deg:g}°, with the sphere at {least.altitude_km:,g} km and the receiver "
        f"'{least.receiver}'.",
        "Each power is for the longest path, with the sphere on the mask of both stations. It holds no "
        "allowance for the atmosphere beyond other_losses_db.",
    ]
    job.show(Study(f"Passive reflector: {network.name}", paragraphs, [Shown("Power needed", str(path))]))
