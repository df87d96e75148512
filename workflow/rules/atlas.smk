# Such a grid is done at once, and should not wait for cores while a long station list is read.
IS_SMALL_GRID = math.prod(plan.config.grid.shape()) < 2000


# The report is the longest job of the end of a run, so it and its inputs go before the GIS files.
stage_rule(
    "margin",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: attenuation and margin",
    reads=ATLAS_SETTINGS,
    input=[rules.climate.output],
    output=[
        f"results/{CASE}/scintillation.nc",
        f"results/{CASE}/margin.nc",
        [f"results/{CASE}/monthly.nc"] if plan.config.monthly else [],
    ],
    priority=3,
    threads=1 if IS_SMALL_GRID else spare_cores(len(plan.config.scenarios)),
)


stage_rule(
    "zarr",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: Zarr",
    reads=ATLAS_SETTINGS,
    input=[rules.climate.output],
    output=[directory(f"results/{CASE}/atlas.zarr")],
    threads=spare_cores(2 * len(plan.config.scenarios)),
)


stage_rule(
    "station_tables",
    each=CASE,
    message="{wildcards.climate}/{wildcards.scenario}: stations",
    reads=ATLAS_SETTINGS,
    input=[rules.climate.output, STATION_LIST],
    output=[
        table(f"results/{CASE}/stations.csv"),
        f"results/{CASE}/stations.json",
        f"results/{CASE}/stations.parquet",
        f"results/{CASE}/stations_monthly.csv",
        f"results/{CASE}/stations_monthly.parquet",
    ],
    priority=2,
    threads=spare_cores(len(plan.config.scenarios)),
)


want(rules.margin)
if "zarr" in plan.config.formats:
    want(rules.zarr)
if plan.config.stations:
    want(rules.station_tables)
