from scintatlas.version import code_digest

REPORTED = plan.expand([*rules.climate.output, *rules.scintillation.output, *rules.margin.output])
REPORTED += plan.expand(rules.change.output, climate=plan.compared)
if plan.config.stations:
    REPORTED += plan.expand(rules.station_tables.output)
    REPORTED += plan.expand(rules.station_change.output, climate=plan.compared)


rule report:
    input:
        REPORTED,
        STATION_LIST,
        plan.studies,
    output:
        directory("results/maps"),
        page="results/report.html",
        receipt=f"{RECEIPTS}/report.json",
    log:
        f"{LOGS}/report.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.digest(plan.whole_digest(), code_digest("report/assets/*.*")),
    message:
        "report"
    shell:
        STAGE


if "report" in plan.config.formats:
    plan.want(rules.report)
