COVERAGE = f"coverage/{wildcard('study', plan.config.coverage)}"
COVERAGE_LAYERS = ("stations", "coverage", "mutual_visibility", "geostationary_arc")


rule coverage:
    input:
        STATION_LIST,
        user_files("coverage"),
    output:
        table(f"results/{COVERAGE}/central_angles.csv", "coverage"),
        table(f"results/{COVERAGE}/geostationary_arc.csv", "coverage"),
        table(f"results/{COVERAGE}/mutual_visibility.csv", "coverage"),
        f"results/{COVERAGE}/coverage.gpkg",
        f"results/{COVERAGE}/coverage.json",
        [
            f"results/{COVERAGE}/{layer}.geojson"
            for layer in COVERAGE_LAYERS
            if "geojson" in plan.config.formats
        ],
        f"{WORK}/{COVERAGE}/maps.gpkg",
        section=f"{WORK}/{COVERAGE}/coverage{SECTION}",
    log:
        f"{LOGS}/{COVERAGE}/coverage.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("coverage", reads=["coverage"]),
    message:
        progress("coverage/{wildcards.study}: contours and mutual visibility")
    shell:
        RUN_STAGE


rule contact:
    input:
        STATION_LIST,
        user_files("contact"),
    output:
        table(f"results/{COVERAGE}/contact.csv", "coverage"),
        f"results/{COVERAGE}/contact.json",
        section=f"{WORK}/{COVERAGE}/contact{SECTION}",
    log:
        f"{LOGS}/{COVERAGE}/contact.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("contact", reads=["coverage"]),
    message:
        progress("coverage/{wildcards.study}: contact times")
    shell:
        RUN_STAGE


rule reflector:
    input:
        STATION_LIST,
        user_files("reflector"),
    output:
        table(f"results/{COVERAGE}/reflector_power.csv", "coverage"),
        f"results/{COVERAGE}/reflector_power.json",
        section=f"{WORK}/{COVERAGE}/reflector{SECTION}",
    log:
        f"{LOGS}/{COVERAGE}/reflector.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("reflector", reads=["coverage"]),
    message:
        progress("coverage/{wildcards.study}: reflector power")
    shell:
        RUN_STAGE


for study_name, study_settings in plan.config.coverage.items():
    want_study(rules.coverage, study=study_name)
    if study_settings.satellites:
        want_study(rules.contact, study=study_name)
    if study_settings.reflector:
        want_study(rules.reflector, study=study_name)
