BASELINE = plan.expand([rules.climate.output.receipt], climate=[plan.config.baseline])


rule change:
    input:
        rules.climate.output.receipt,
        BASELINE,
    output:
        netcdf=f"{CASE}/change.nc",
        receipt=f"{CASE_RECEIPTS}/change.json",
    log:
        f"{CASE_LOGS}/change.log",
    threads: plan.threads(workflow, jobs_per_climate=2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: change from the baseline"
    shell:
        STAGE


rule station_change:
    input:
        rules.climate.output.receipt,
        BASELINE,
        STATION_LIST,
    output:
        f"{CASE}/stations_change.csv",
        f"{CASE}/stations_monthly_change.csv",
        annual=f"{CASE}/stations_change.parquet",
        monthly=f"{CASE}/stations_monthly_change.parquet",
        receipt=f"{CASE_RECEIPTS}/station_change.json",
    log:
        f"{CASE_LOGS}/station_change.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: change at the stations"
    shell:
        STAGE


plan.want(rules.change, climate=plan.compared)
if plan.config.stations:
    plan.want(rules.station_change, climate=plan.compared)
