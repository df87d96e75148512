STATION_TABLES = [*rules.station_tables.output, *STATION_LIST] if plan.config.stations else []


stage_rule(
    "geoparquet",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: GeoParquet",
    input=[rules.margin.output, rules.climate.output],
    output=[f"results/{CASE}/atlas.parquet"],
    mem_mb=1500,
)


stage_rule(
    "geotiff",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: GeoTIFFs",
    input=[
        rules.margin.output,
        lambda wildcards: rules.change.output if wildcards.climate in COMPARED else [],
    ],
    output=[directory(f"results/{CASE}/geotiff")],
    priority=1,  # the longest of these, which would leave cores idle if it came last
    threads=spare_cores(2 * len(plan.config.scenarios)),
    mem_mb=1500,
)


stage_rule(
    "climate_geotiff",
    each=CLIMATE,
    message="{wildcards.climate}: GeoTIFFs",
    stage="geotiff",
    input=[rules.climate.output],
    output=[directory(f"results/{CLIMATE}/geotiff")],
    mem_mb=1500,
)


stage_rule(
    "geopackage",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: GeoPackage",
    reads=["scenarios", "stations"],
    input=[rules.margin.output, STATION_TABLES],
    output=[f"results/{CASE}/atlas.gpkg"],
    mem_mb=1500,
)


stage_rule(
    "geojson",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: GeoJSON",
    reads=["scenarios", "stations"],
    input=[rules.margin.output, STATION_TABLES],
    output=[directory(f"results/{CASE}/geojson")],
    mem_mb=1500,
)


if "parquet" in plan.config.formats:
    want(rules.geoparquet)
if "geotiff" in plan.config.formats:
    want(rules.geotiff)
    want(rules.climate_geotiff)
if "geopackage" in plan.config.formats:
    want(rules.geopackage)
if "geojson" in plan.config.formats:
    want(rules.geojson)


stage_rule(
    "stac",
    message="STAC catalogue",
    reads=["climates"],
    input=list(TARGETS),
    output=[directory("results/stac")],
    mem_mb=1500,
)


if {"geotiff", "geopackage"} & set(plan.config.formats):
    want(rules.stac)
