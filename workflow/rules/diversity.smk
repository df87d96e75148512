rule diversity:
    input:
        rules.climate.output.receipt,
        STATION_LIST,
    output:
        f"{CASE}/diversity.csv",
        f"{CASE}/diversity.parquet",
        f"{CASE}/diversity.gpkg",
        receipt=f"{CASE_RECEIPTS}/diversity.json",
    log:
        f"{CASE_LOGS}/diversity.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: site diversity"
    shell:
        STAGE


rule sun_outages:
    input:
        rules.climate.output.receipt,
        STATION_LIST,
    output:
        f"{CASE}/sun_outages.csv",
        f"{CASE}/sun_outages.parquet",
        receipt=f"{CASE_RECEIPTS}/sun_outages.json",
    log:
        f"{CASE_LOGS}/sun_outages.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: sun outages"
    shell:
        STAGE


PAIRED = [name for name, scenario in plan.config.scenarios.items() if scenario.diversity]
SUNLIT = [
    name for name, scenario in plan.config.scenarios.items() if scenario.path and scenario.path.sun_outages
]
FIRST_CLIMATE, *OTHER_CLIMATES = plan.config.climates

plan.want_study(rules.diversity, scenario=PAIRED)
if plan.config.stations:
    # The Sun is the same in every climate, so the report shows it once.
    plan.want_study(rules.sun_outages, climate=[FIRST_CLIMATE], scenario=SUNLIT)
    plan.want(rules.sun_outages, climate=OTHER_CLIMATES, scenario=SUNLIT)
