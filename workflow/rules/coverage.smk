COVERAGE = "results/coverage/{study}"
COVERAGE_RECEIPTS = f"{RECEIPTS}/coverage/{{study}}"
COVERAGE_LOGS = f"{LOGS}/coverage/{{study}}"
COVERAGE_LAYERS = ("stations", "coverage", "mutual_visibility", "geostationary_arc")


def coverage_digest(wildcards):
    """The stations reach a study's jobs through their input."""
    study = plan.config.coverage[wildcards.study]
    satellites = [plan.config.satellites[name] for name in study.satellites]
    return plan.digest(study, satellites, files=[file for each in satellites for file in each.files])


rule coverage:
    input:
        STATION_LIST,
    output:
        f"{COVERAGE}/central_angles.csv",
        f"{COVERAGE}/geostationary_arc.csv",
        f"{COVERAGE}/mutual_visibility.csv",
        f"{COVERAGE}/coverage.gpkg",
        f"{COVERAGE}/coverage.json",
        [f"{COVERAGE}/{layer}.geojson" for layer in COVERAGE_LAYERS if "geojson" in plan.config.formats],
        maps=f"{WORK}/coverage/{{study}}/maps.gpkg",
        receipt=f"{COVERAGE_RECEIPTS}/coverage.json",
    log:
        f"{COVERAGE_LOGS}/coverage.log",
    wildcard_constraints:
        study=NAME,
    resources:
        mem_mb=2000,
    params:
        digest=coverage_digest,
    message:
        "coverage/{wildcards.study}: contours and mutual visibility"
    shell:
        STAGE


rule contact:
    input:
        STATION_LIST,
    output:
        f"{COVERAGE}/contact.csv",
        f"{COVERAGE}/contact.json",
        receipt=f"{COVERAGE_RECEIPTS}/contact.json",
    log:
        f"{COVERAGE_LOGS}/contact.log",
    wildcard_constraints:
        study=NAME,
    resources:
        mem_mb=2000,
    params:
        digest=coverage_digest,
    message:
        "coverage/{wildcards.study}: contact times"
    shell:
        STAGE


rule reflector:
    input:
        STATION_LIST,
    output:
        f"{COVERAGE}/reflector_power.csv",
        f"{COVERAGE}/reflector_power.json",
        receipt=f"{COVERAGE_RECEIPTS}/reflector.json",
    log:
        f"{COVERAGE_LOGS}/reflector.log",
    wildcard_constraints:
        study=NAME,
    resources:
        mem_mb=2000,
    params:
        digest=coverage_digest,
    message:
        "coverage/{wildcards.study}: reflector power"
    shell:
        STAGE


for study_name, study_settings in plan.config.coverage.items():
    plan.want_study(rules.coverage, study=[study_name])
    if study_settings.satellites:
        plan.want_study(rules.contact, study=[study_name])
    if study_settings.reflector:
        plan.want_study(rules.reflector, study=[study_name])
