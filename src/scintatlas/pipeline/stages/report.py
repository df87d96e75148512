"""The report, and its maps as PNG."""

import json

import numpy as np

from scintatlas.atlas.case import Case
from scintatlas.atlas.prediction import Prediction
from scintatlas.atlas.stations import Batch
from scintatlas.job import SECTION, Job
from scintatlas.report.page import write_report
from scintatlas.report.run import BudgetLines, CaseFiles, Run
from scintatlas.report.section import Section
from scintatlas.sources.beams import BeamPattern


def run(job: Job) -> None:
    page, saved = job.output("report.html"), [path for path in job.inputs if path.name.endswith(SECTION)]
    sections = [Section.from_plain(json.loads(path.read_text())) for path in saved]
    stations = job.stations() if job.config.stations else None

    def budget(files: CaseFiles, rows: np.ndarray) -> BudgetLines:
        assert stations is not None
        case = Case.open(job.config, climate=files.climate, scenario=files.name)
        return Prediction.at(case, Batch(stations, rows).site_climate(case.climate)).budget.lines()

    def beam(files: CaseFiles) -> BeamPattern | None:
        if not (files.scenario.link and files.scenario.link.satellite_end.beam):
            return None
        return Case.open(job.config, climate=files.climate, scenario=files.name).link_inputs.beam

    whole = Run(job.config, page.parent, sections, stations.table if stations else None, budget, beam)
    write_report(whole, page=page, maps=job.output("maps"))
