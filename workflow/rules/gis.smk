# Each file is read with its receipt, which a result put back after a failed run does not have.
ATLASES = [*rules.scintillation.output, *rules.margin.output]
STATION_TABLES = list(rules.station_tables.output) if plan.config.stations else []
# results/coverage/<study>/ has the shape of a scenario's folder.
NOT_A_STUDY = f"(?!coverage/){NAME}"


def change_atlas(wildcards):
    if wildcards.climate not in plan.compared:
        return []
    return plan.expand(rules.change.output, climate=[wildcards.climate], scenario=[wildcards.scenario])


rule geoparquet:
    input:
        ATLASES,
        rules.climate.output,
    output:
        f"{CASE}/atlas.parquet",
        receipt=f"{CASE_RECEIPTS}/geoparquet.json",
    log:
        f"{CASE_LOGS}/geoparquet.log",
    resources:
        mem_mb=1500,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: GeoParquet"
    shell:
        STAGE


rule geotiff:
    input:
        ATLASES,
        change_atlas,
    output:
        directory(f"{CASE}/geotiff"),
        receipt=f"{CASE_RECEIPTS}/geotiff.json",
    log:
        f"{CASE_LOGS}/geotiff.log",
    wildcard_constraints:
        climate=NOT_A_STUDY,
    threads: plan.threads(workflow, jobs_per_climate=2 * len(plan.config.scenarios))
    resources:
        mem_mb=1500,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: GeoTIFFs"
    shell:
        STAGE


rule climate_geotiff:
    input:
        rules.climate.output,
    output:
        directory("results/{climate}/geotiff"),
        receipt=f"{RECEIPTS}/{{climate}}/climate_geotiff.json",
    log:
        f"{LOGS}/{{climate}}/climate_geotiff.log",
    wildcard_constraints:
        climate=NOT_A_STUDY,
    resources:
        mem_mb=1500,
    params:
        digest=plan.climate_digest,
    message:
        "{wildcards.climate}: GeoTIFFs"
    shell:
        STAGE


rule geopackage:
    input:
        ATLASES,
        STATION_TABLES,
    output:
        f"{CASE}/atlas.gpkg",
        receipt=f"{CASE_RECEIPTS}/geopackage.json",
    log:
        f"{CASE_LOGS}/geopackage.log",
    resources:
        mem_mb=1500,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: GeoPackage"
    shell:
        STAGE


rule geojson:
    input:
        ATLASES,
        STATION_TABLES,
    output:
        directory(f"{CASE}/geojson"),
        receipt=f"{CASE_RECEIPTS}/geojson.json",
    log:
        f"{CASE_LOGS}/geojson.log",
    wildcard_constraints:
        climate=NOT_A_STUDY,
    resources:
        mem_mb=1500,
    params:
        digest=plan.scenario_digest,
    message:
        "{wildcards.climate}/{wildcards.scenario}: GeoJSON"
    shell:
        STAGE


if "parquet" in plan.config.formats:
    plan.want(rules.geoparquet)
if "geotiff" in plan.config.formats:
    plan.want(rules.geotiff)
    plan.want(rules.climate_geotiff)
if "geopackage" in plan.config.formats:
    plan.want(rules.geopackage)
if "geojson" in plan.config.formats:
    plan.want(rules.geojson)


rule stac:
    input:
        list(plan.targets),
    output:
        directory("results/stac"),
        receipt=f"{RECEIPTS}/stac.json",
    log:
        f"{LOGS}/stac.log",
    resources:
        mem_mb=1500,
    params:
        digest=plan.whole_digest(),
    message:
        "STAC catalogue"
    shell:
        STAGE


if {"geotiff", "geopackage"} & set(plan.config.formats):
    plan.want(rules.stac)
