"""Site diversity's stage, and what `check` refuses of it."""

from collections.abc import Iterator, Sequence

from scintatlas.atlas.case import Case
from scintatlas.atlas.record import case_record
from scintatlas.atlas.stations import station_provenance
from scintatlas.config.model import Config
from scintatlas.export.tables import write_table
from scintatlas.export.vector import write_geopackage
from scintatlas.job import Job
from scintatlas.report.section import Exhibit, Findings
from scintatlas.sources.provenance import include
from scintatlas.sources.stations import Stations
from scintatlas.studies.base import Study
from scintatlas.studies.diversity import section
from scintatlas.studies.diversity.pairs import Pairs
from scintatlas.studies.diversity.results import diversity_provenance, diversity_rows


def check(config: Config, cases: Sequence[Case], stations: Stations | None) -> Iterator[str]:
    for case in cases:
        if case.scenario.diversity:
            count, method = Pairs.named(case, stations).rows.shape[1], case.scenario.diversity.method
            yield f"Site diversity in {case.scenario_name}: {count:,} pair{'s' * (count > 1)} ({method})"


def diversity(job: Job) -> None:
    case = job.case()
    pairs = Pairs.named(case, job.stations() if job.config.stations else None)
    rows = diversity_rows(case, pairs)
    own = diversity_provenance(case, rows)
    provenance = station_provenance(case, pairs.stations) | own
    attributes = case_record(case, provenance)
    table, layers = job.output("diversity.csv"), job.output("diversity.gpkg")
    write_table([rows], csv_path=table, parquet_path=job.output("diversity.parquet"), attributes=attributes)
    write_geopackage(layers, {"pairs": section.lines(rows)}, attributes)
    include(provenance)
    job.show(
        Findings(
            f"Site diversity: {job.scenario} on climate {job.climate}",
            [*section.sentences(rows), *provenance.warnings, *own.estimates],
            tables=[Exhibit("Each pair, and its better station alone (single_…)", str(table))],
            layers=[Exhibit("The pairs of stations", str(layers), "pairs", "name")],
        )
    )


DIVERSITY = Study({"diversity": diversity}, check)
