rule scintillation:
    input:
        rules.climate.output.receipt,
    output:
        netcdf=f"{CASE}/scintillation.nc",
        receipt=f"{CASE_RECEIPTS}/scintillation.json",
    log:
        f"{CASE_LOGS}/scintillation.log",
    threads: plan.threads(workflow, jobs_per_climate=2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: scintillation"
    shell:
        STAGE


rule margin:
    input:
        rules.climate.output.receipt,
    output:
        netcdf=f"{CASE}/margin.nc",
        receipt=f"{CASE_RECEIPTS}/margin.json",
    log:
        f"{CASE_LOGS}/margin.log",
    threads: plan.threads(workflow, jobs_per_climate=2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: attenuation and margin"
    shell:
        STAGE


rule zarr:
    input:
        rules.climate.output.receipt,
    output:
        directory(f"{CASE}/atlas.zarr"),
        receipt=f"{CASE_RECEIPTS}/zarr.json",
    log:
        f"{CASE_LOGS}/zarr.log",
    threads: plan.threads(workflow, jobs_per_climate=2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: Zarr"
    shell:
        STAGE


rule station_tables:
    input:
        rules.climate.output.receipt,
        STATION_LIST,
    output:
        f"{CASE}/stations.csv",
        f"{CASE}/stations.json",
        f"{CASE}/stations_monthly.csv",
        annual=f"{CASE}/stations.parquet",
        monthly=f"{CASE}/stations_monthly.parquet",
        receipt=f"{CASE_RECEIPTS}/station_tables.json",
    log:
        f"{CASE_LOGS}/station_tables.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: stations"
    shell:
        STAGE


plan.want(rules.scintillation)
plan.want(rules.margin)
if "zarr" in plan.config.formats:
    plan.want(rules.zarr)
if plan.config.stations:
    plan.want(rules.station_tables)
