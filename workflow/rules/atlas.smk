# Such a grid is done at once, and should not wait for cores while a long station list is read.
IS_SMALL_GRID = math.prod(plan.config.grid.shape()) < 2000


# The report is the longest job of the end of a run, so it and its inputs go before the GIS files.
rule margin:
    input:
        rules.climate.output,
        user_files("margin"),
    output:
        f"results/{CASE}/scintillation.nc",
        f"results/{CASE}/margin.nc",
        [f"results/{CASE}/monthly.nc"] if plan.config.monthly else [],
    log:
        f"{LOGS}/{CASE}/margin.log",
    priority: 3
    conda:
        own_environment
    threads: 1 if IS_SMALL_GRID else spare_cores(len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        **plan.stage("margin", reads=ATLAS_SETTINGS),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: attenuation and margin")
    shell:
        RUN_STAGE


rule zarr:
    input:
        rules.climate.output,
        user_files("zarr"),
    output:
        directory(f"results/{CASE}/atlas.zarr"),
    log:
        f"{LOGS}/{CASE}/zarr.log",
    conda:
        own_environment
    threads: spare_cores(2 * len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        **plan.stage("zarr", reads=ATLAS_SETTINGS),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: Zarr")
    shell:
        RUN_STAGE


rule station_tables:
    input:
        rules.climate.output,
        STATION_LIST,
        user_files("station_tables"),
    output:
        table(f"results/{CASE}/stations.csv"),
        f"results/{CASE}/stations.json",
        f"results/{CASE}/stations.parquet",
        f"results/{CASE}/stations_monthly.csv",
        f"results/{CASE}/stations_monthly.parquet",
    log:
        f"{LOGS}/{CASE}/station_tables.log",
    priority: 2
    conda:
        own_environment
    threads: spare_cores(len(plan.config.scenarios))
    resources:
        mem_mb=2000,
    params:
        **plan.stage("station_tables", reads=ATLAS_SETTINGS),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: stations")
    shell:
        RUN_STAGE


want(rules.margin)
if "zarr" in plan.config.formats:
    want(rules.zarr)
if plan.config.stations:
    want(rules.station_tables)
