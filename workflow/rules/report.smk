from scintatlas.pipeline.settings import ON_REQUEST

REPORTED = for_each([*rules.climate.output, *rules.margin.output])
REPORTED += for_each(rules.change.output, climate=COMPARED)
if plan.config.stations:
    REPORTED += for_each(rules.station_tables.output)
    REPORTED += for_each(rules.station_change.output, climate=COMPARED)


rule report:
    input:
        REPORTED,
        STATION_LIST,
        SECTIONS,
        user_files("report"),
    output:
        report(directory("results/maps"), patterns=["{map}.png"], category="Maps"),
        report("results/report.html", category="Report"),
    log:
        f"{LOGS}/report.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("report", reads=ON_REQUEST),
    message:
        progress("report")
    shell:
        RUN_STAGE


if "report" in plan.config.formats:
    want(rules.report)
