rule download:
    output:
        receipt=f"{RECEIPTS}/{{climate}}/download.json",
    log:
        f"{LOGS}/{{climate}}/download.log",
    localrule: True
    params:
        digest=plan.climate_digest,
    message:
        "{wildcards.climate}: download"
    shell:
        STAGE


rule climate:
    input:
        plan.download_receipt,
    output:
        netcdf="results/{climate}/climate.nc",
        receipt=f"{RECEIPTS}/{{climate}}/climate.json",
    log:
        f"{LOGS}/{{climate}}/climate.log",
    threads: plan.threads(workflow, jobs_per_climate=1)
    resources:
        mem_mb=2000,
    params:
        digest=plan.climate_digest,
    message:
        "{wildcards.climate}: climate"
    shell:
        STAGE


rule station_list:
    output:
        table=f"{WORK}/station-list.parquet",
        receipt=f"{RECEIPTS}/station_list.json",
    log:
        f"{LOGS}/station_list.log",
    resources:
        mem_mb=2000,
    params:
        digest=plan.stations_digest,
    message:
        "station list"
    shell:
        STAGE


# For a rule that uses the stations if there are any.
STATION_LIST = [rules.station_list.output.table] if plan.config.stations else []

# Snakemake would not miss the receipt of a job that only feeds others, unless it is a target too.
plan.want(rules.download, climate=plan.downloaded)
plan.want(rules.climate)
if plan.config.stations:
    plan.want(rules.station_list)
