"""A coverage study's contact times."""

from typing import Any

from scintatlas.export.study import Shown, Study
from scintatlas.export.tables import write_json, write_table
from scintatlas.job import Job
from scintatlas.sources.provenance import Provenance
from scintatlas.studies.coverage.contact import contact_table, contact_warnings
from scintatlas.studies.coverage.network import Network

_MOST_SENTENCES = 6


def run(job: Job) -> None:
    network = Network.open(job.config, job.wildcards[0], job.stations())
    table, path = contact_table(network), job.output("contact.csv")
    provenance = network.provenance | Provenance(warnings=contact_warnings(network, table))
    write_table([table], csv_path=path)
    write_json(network.record("Contact times", provenance), job.output("contact.json"))
    job.note(provenance)
    paragraphs = [
        " ".join(map(_sentence, table.head(_MOST_SENTENCES).itertuples())),
        "A contact lasts for as long as all of a group's stations see one and the same satellite; in a "
        "constellation it continues through handovers. This is geometry alone, without fades.",
    ]
    job.show(
        Study(
            f"Contact times: {network.name}",
            paragraphs,
            [Shown("Contact with each satellite, by group and mask", str(path))],
        )
    )


def _sentence(row: Any) -> str:
    who = f"Above {row.min_elevation_deg:g}°, {row.satellite} is"
    if not row.longest_contact_s:
        return f"{who} never in view of {row.stations} in the {row.days}-day span."
    if not row.longest_gap_s:
        return f"{who} in view of {row.stations} throughout the {row.days}-day span."
    return (
        f"{who} in view of {row.stations} for {row.seconds_per_day / 60:,.1f} minutes a day, "
        f"in {row.contacts_per_day:.1f} contacts."
    )
