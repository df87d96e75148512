"""The report, and its maps as PNG."""

from dataclasses import replace

import numpy as np

from scintatlas.atlas.budget import link_budget
from scintatlas.atlas.case import Case
from scintatlas.atlas.pointing import pointing_from
from scintatlas.atlas.stations import Batch
from scintatlas.job import Job, Receipt
from scintatlas.pipeline.layout import RECEIPTS, RESULTS
from scintatlas.report.page import write_report
from scintatlas.report.run import BudgetLines, CaseFiles, Run
from scintatlas.report.section import Section


def run(job: Job) -> None:
    receipts = [Receipt.read(path) for path in job.inputs if RECEIPTS in path.parents]
    sections = [
        replace(Section.from_plain(r.study), estimates=r.estimates, warnings=r.warnings)
        for r in receipts
        if r.study
    ]
    stations = job.stations() if job.config.stations else None

    def budget(files: CaseFiles, rows: np.ndarray) -> BudgetLines:
        assert stations is not None
        case = Case.open(job.config, climate=files.climate, scenario=files.name)
        return link_budget(
            case, pointing_from(case, Batch(stations, rows).site_climate(case.climate))
        ).lines()

    whole = Run(job.config, RESULTS, sections, stations.table if stations else None, budget)
    write_report(whole, page=job.output("report.html"), maps=job.output("maps"))
