STATION_TABLES = [*rules.station_tables.output, *STATION_LIST] if plan.config.stations else []


rule geoparquet:
    input:
        rules.margin.output,
        rules.climate.output,
        local(str(RUN_BEGAN)),
    output:
        f"results/{CASE}/atlas.parquet",
    log:
        f"{LOGS}/{CASE}/geoparquet.log",
    conda:
        own_environment
    resources:
        mem_mb=1500,
    params:
        **plan.stage("geoparquet"),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: GeoParquet")
    shell:
        RUN_STAGE


rule geotiff:
    input:
        rules.margin.output,
        lambda wildcards: rules.change.output if wildcards.climate in COMPARED else [],
        local(str(RUN_BEGAN)),
    output:
        directory(f"results/{CASE}/geotiff"),
    log:
        f"{LOGS}/{CASE}/geotiff.log",
    priority: 1  # the longest of these, which would leave cores idle if it came last
    conda:
        own_environment
    threads: spare_cores(2 * len(plan.config.scenarios))
    resources:
        mem_mb=1500,
    params:
        **plan.stage("geotiff"),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: GeoTIFFs")
    shell:
        RUN_STAGE


rule climate_geotiff:
    input:
        rules.climate.output,
        local(str(RUN_BEGAN)),
    output:
        directory(f"results/{CLIMATE}/geotiff"),
    log:
        f"{LOGS}/{CLIMATE}/climate_geotiff.log",
    conda:
        own_environment
    resources:
        mem_mb=1500,
    params:
        **plan.stage("geotiff"),
    message:
        progress("{wildcards.climate}: GeoTIFFs")
    shell:
        RUN_STAGE


rule geopackage:
    input:
        rules.margin.output,
        STATION_TABLES,
        local(str(RUN_BEGAN)),
    output:
        f"results/{CASE}/atlas.gpkg",
    log:
        f"{LOGS}/{CASE}/geopackage.log",
    conda:
        own_environment
    resources:
        mem_mb=1500,
    params:
        **plan.stage("geopackage", reads=["scenarios", "stations"]),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: GeoPackage")
    shell:
        RUN_STAGE


rule geojson:
    input:
        rules.margin.output,
        STATION_TABLES,
        local(str(RUN_BEGAN)),
    output:
        directory(f"results/{CASE}/geojson"),
    log:
        f"{LOGS}/{CASE}/geojson.log",
    conda:
        own_environment
    resources:
        mem_mb=1500,
    params:
        **plan.stage("geojson", reads=["scenarios", "stations"]),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: GeoJSON")
    shell:
        RUN_STAGE


if "parquet" in plan.config.formats:
    want(rules.geoparquet)
if "geotiff" in plan.config.formats:
    want(rules.geotiff)
    want(rules.climate_geotiff)
if "geopackage" in plan.config.formats:
    want(rules.geopackage)
if "geojson" in plan.config.formats:
    want(rules.geojson)


rule stac:
    input:
        list(TARGETS),
        local(str(RUN_BEGAN)),
    output:
        directory("results/stac"),
    log:
        f"{LOGS}/stac.log",
    conda:
        own_environment
    resources:
        mem_mb=1500,
    params:
        **plan.stage("stac", reads=["climates"]),
    message:
        progress("STAC catalogue")
    shell:
        RUN_STAGE


if {"geotiff", "geopackage"} & set(plan.config.formats):
    want(rules.stac)
