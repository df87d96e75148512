STUDIES = list(plan.config.interference)
WITH_TERMINALS = [name for name, study in plan.config.interference.items() if study.terminals]
INTERFERENCE = f"{CLIMATE}/interference/{wildcard('study', STUDIES)}"
CONTOURS = ["contours.gpkg", "contours.geojson"] if "geojson" in plan.config.formats else ["contours.gpkg"]


rule interference_atlas:
    input:
        rules.climate.output,
        user_files("interference_atlas"),
    output:
        [directory(f"results/{INTERFERENCE}/geotiff")] if "geotiff" in plan.config.formats else [],
        f"results/{INTERFERENCE}/separation.nc",
    log:
        f"{LOGS}/{INTERFERENCE}/interference_atlas.log",
    priority: 2
    conda:
        own_environment
    threads: spare_cores(len(STUDIES))
    resources:
        mem_mb=2000,
    params:
        **plan.stage("interference_atlas", reads=["climates", "grid", "interference"]),
    message:
        progress("{wildcards.climate}/interference/{wildcards.study}: atlas of separation")
    shell:
        RUN_STAGE


rule interference_pairs:
    input:
        rules.climate.output,
        STATION_LIST,
        user_files("interference_pairs"),
    output:
        table(f"results/{INTERFERENCE}/pairs.csv"),
        f"results/{INTERFERENCE}/pairs.parquet",
    log:
        f"{LOGS}/{INTERFERENCE}/interference_pairs.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("interference_pairs", reads=["climates", "grid", "interference"]),
    message:
        progress("{wildcards.climate}/interference/{wildcards.study}: margins of the pairs")
    shell:
        RUN_STAGE


rule interference:
    input:
        rules.interference_atlas.output,
        rules.climate.output,
        STATION_LIST,
        lambda wildcards: rules.interference_pairs.output if wildcards.study in WITH_TERMINALS else [],
        user_files("interference"),
    output:
        table(f"results/{INTERFERENCE}/separation.csv"),
        f"results/{INTERFERENCE}/separation.json",
        f"results/{INTERFERENCE}/separation_monthly.csv",
        [f"results/{INTERFERENCE}/{name}" for name in CONTOURS if plan.config.stations],
        section=f"{WORK}/{INTERFERENCE}/interference{SECTION}",
    log:
        f"{LOGS}/{INTERFERENCE}/interference.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("interference", reads=["climates", "grid", "interference", "stations"]),
    message:
        progress("{wildcards.climate}/interference/{wildcards.study}: separations and contours")
    shell:
        RUN_STAGE


want(rules.interference_atlas, study=STUDIES)
want(rules.interference_pairs, study=WITH_TERMINALS)
want_study(rules.interference, study=STUDIES)
