BASELINE = for_each(rules.climate.output, climate=plan.config.baseline or [])
COMPARED = [name for name in plan.config.climates if plan.config.baseline not in (None, name)]


rule change:
    input:
        rules.climate.output,
        BASELINE,
        user_files("change"),
    output:
        f"results/{CASE}/change.nc",
    log:
        f"{LOGS}/{CASE}/change.log",
    priority: 2
    conda:
        own_environment
    threads: spare_cores(2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        **plan.stage("change", reads=[*ATLAS_SETTINGS, "baseline"]),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: change from the baseline")
    shell:
        RUN_STAGE


rule station_change:
    input:
        rules.climate.output,
        BASELINE,
        STATION_LIST,
        user_files("station_change"),
    output:
        table(f"results/{CASE}/stations_change.csv"),
        f"results/{CASE}/stations_change.parquet",
        f"results/{CASE}/stations_monthly_change.csv",
        f"results/{CASE}/stations_monthly_change.parquet",
    log:
        f"{LOGS}/{CASE}/station_change.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("station_change", reads=[*ATLAS_SETTINGS, "baseline"]),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: change at the stations")
    shell:
        RUN_STAGE


want(rules.change, climate=COMPARED)
if plan.config.stations:
    want(rules.station_change, climate=COMPARED)
