rule download:
    input:
        local(str(RUN_BEGAN)),
    output:
        f"{WORK}/{CLIMATE}/download.txt",
    log:
        f"{LOGS}/{CLIMATE}/download.log",
    localrule: True
    conda:
        own_environment
    params:
        **plan.stage("download", reads=["climates", "grid"]),
    message:
        progress("{wildcards.climate}: download")
    shell:
        RUN_STAGE


rule climate:
    input:
        user_files("climate"),
        downloads,
    output:
        f"results/{CLIMATE}/climate.nc",
    log:
        f"{LOGS}/{CLIMATE}/climate.log",
    priority: 3
    conda:
        own_environment
    threads: spare_cores(2 if plan.config.stations else 1)
    resources:
        mem_mb=2000,
    params:
        **plan.stage("climate", reads=["climates", "grid"]),
    message:
        progress("{wildcards.climate}: climate")
    shell:
        RUN_STAGE


rule station_list:
    input:
        user_files("station_list"),
    output:
        f"{WORK}/station-list.parquet",
    log:
        f"{LOGS}/station_list.log",
    priority: 3
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("station_list", reads=["stations"], rain=plan.config._uses_station_rain),
    message:
        progress("station list")
    shell:
        RUN_STAGE


# For a rule that uses the stations if there are any.
STATION_LIST = rules.station_list.output if plan.config.stations else []

if workflow.is_main_process:
    plan.forget_altered_downloads(rules.download.output[0])
want(rules.download, climate=list(downloaded(plan.config)))
want(rules.climate)
