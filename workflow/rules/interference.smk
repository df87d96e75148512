STUDIES = list(plan.config.interference)
WITH_TERMINALS = [name for name, study in plan.config.interference.items() if study.terminals]
INTERFERENCE = f"{CLIMATE}/interference/{wildcard('study', STUDIES)}"
CONTOURS = ["contours.gpkg", "contours.geojson"] if "geojson" in plan.config.formats else ["contours.gpkg"]


stage_rule(
    "interference_atlas",
    each=INTERFERENCE,
    message="{wildcards.climate}/interference/{wildcards.study}: atlas of separation",
    reads=["climates", "grid", "interference"],
    input=[rules.climate.output],
    output=[
        [directory(f"results/{INTERFERENCE}/geotiff")] if "geotiff" in plan.config.formats else [],
        f"results/{INTERFERENCE}/separation.nc",
    ],
    priority=2,
    threads=spare_cores(len(STUDIES)),
)


stage_rule(
    "interference_pairs",
    each=INTERFERENCE,
    message="{wildcards.climate}/interference/{wildcards.study}: margins of the pairs",
    reads=["climates", "grid", "interference"],
    input=[rules.climate.output, STATION_LIST],
    output=[
        table(f"results/{INTERFERENCE}/pairs.csv"),
        f"results/{INTERFERENCE}/pairs.parquet",
    ],
    priority=2,
)


stage_rule(
    "interference",
    each=INTERFERENCE,
    message="{wildcards.climate}/interference/{wildcards.study}: separations and contours",
    reads=["climates", "grid", "interference", "stations"],
    input=[
        rules.interference_atlas.output,
        rules.climate.output,
        STATION_LIST,
        lambda wildcards: rules.interference_pairs.output if wildcards.study in WITH_TERMINALS else [],
    ],
    output=[
        table(f"results/{INTERFERENCE}/separation.csv"),
        f"results/{INTERFERENCE}/separation.json",
        f"results/{INTERFERENCE}/separation_monthly.csv",
        [f"results/{INTERFERENCE}/{name}" for name in CONTOURS if plan.config.stations],
    ],
    has_section=True,
    priority=2,
)


want(rules.interference_atlas, study=STUDIES)
want(rules.interference_pairs, study=WITH_TERMINALS)
want_study(rules.interference, study=STUDIES)
