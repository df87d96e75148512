INTERFERENCE = "results/{climate}/interference/{study}"
INTERFERENCE_RECEIPTS = f"{RECEIPTS}/{{climate}}/interference/{{study}}"
INTERFERENCE_LOGS = f"{LOGS}/{{climate}}/interference/{{study}}"
SEPARATION_GEOTIFFS = [directory(f"{INTERFERENCE}/geotiff")] if "geotiff" in plan.config.formats else []
SEPARATION_CONTOURS = [f"{INTERFERENCE}/contours.gpkg"] if plan.config.stations else []
if plan.config.stations and "geojson" in plan.config.formats:
    SEPARATION_CONTOURS.append(f"{INTERFERENCE}/contours.geojson")


def interference_digest(wildcards, files=()):
    study = plan.config.interference[wildcards.study]
    satellite = plan.config.satellites.get(study.earth_station.satellite)
    return plan.digest(study, satellite, files=files)


def interference_pairs_digest(wildcards):
    return interference_digest(wildcards, plan.config.interference[wildcards.study].files)


def interference_pairs(wildcards):
    listed = plan.config.interference[wildcards.study].terminals
    return rules.separation_pairs.output if listed else []


rule separation_atlas:
    input:
        rules.climate.output.receipt,
    output:
        *SEPARATION_GEOTIFFS,
        netcdf=f"{INTERFERENCE}/separation.nc",
        receipt=f"{INTERFERENCE_RECEIPTS}/separation_atlas.json",
    log:
        f"{INTERFERENCE_LOGS}/separation_atlas.log",
    threads: plan.threads(workflow, jobs_per_climate=len(plan.config.interference))
    resources:
        mem_mb=2000,
    params:
        digest=interference_digest,
    message:
        "{wildcards.climate}/interference/{wildcards.study}: atlas of separation"
    shell:
        STAGE


rule separation_pairs:
    input:
        rules.climate.output.receipt,
        STATION_LIST,
    output:
        f"{INTERFERENCE}/pairs.csv",
        f"{INTERFERENCE}/pairs.parquet",
        receipt=f"{INTERFERENCE_RECEIPTS}/separation_pairs.json",
    log:
        f"{INTERFERENCE_LOGS}/separation_pairs.log",
    resources:
        mem_mb=2000,
    params:
        digest=interference_pairs_digest,
    message:
        "{wildcards.climate}/interference/{wildcards.study}: margins of the pairs"
    shell:
        STAGE


rule separation:
    input:
        rules.separation_atlas.output,
        rules.climate.output.receipt,
        STATION_LIST,
        interference_pairs,
    output:
        f"{INTERFERENCE}/separation.csv",
        f"{INTERFERENCE}/separation.json",
        f"{INTERFERENCE}/separation_monthly.csv",
        *SEPARATION_CONTOURS,
        receipt=f"{INTERFERENCE_RECEIPTS}/separation.json",
    log:
        f"{INTERFERENCE_LOGS}/separation.log",
    resources:
        mem_mb=2000,
    params:
        digest=interference_digest,
    message:
        "{wildcards.climate}/interference/{wildcards.study}: separations and contours"
    shell:
        STAGE


INTERFERENCE_STUDIES = list(plan.config.interference)
plan.want(rules.separation_atlas, study=INTERFERENCE_STUDIES)
plan.want(rules.separation_pairs, study=[name for name, s in plan.config.interference.items() if s.terminals])
plan.want_study(rules.separation, study=INTERFERENCE_STUDIES)
