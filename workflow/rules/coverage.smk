COVERAGE = f"coverage/{wildcard('study', plan.config.coverage)}"
COVERAGE_LAYERS = ("stations", "coverage", "mutual_visibility", "geostationary_arc")


stage_rule(
    "coverage",
    each=COVERAGE,
    message="coverage/{wildcards.study}: contours and mutual visibility",
    reads=["coverage"],
    input=[STATION_LIST],
    output=[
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
    ],
    has_section=True,
    priority=2,
)


stage_rule(
    "contact",
    each=COVERAGE,
    message="coverage/{wildcards.study}: contact times",
    reads=["coverage"],
    input=[STATION_LIST],
    output=[
        table(f"results/{COVERAGE}/contact.csv", "coverage"),
        f"results/{COVERAGE}/contact.json",
    ],
    has_section=True,
    priority=2,
)


stage_rule(
    "reflector",
    each=COVERAGE,
    message="coverage/{wildcards.study}: reflector power",
    reads=["coverage"],
    input=[STATION_LIST],
    output=[
        table(f"results/{COVERAGE}/reflector_power.csv", "coverage"),
        f"results/{COVERAGE}/reflector_power.json",
    ],
    has_section=True,
    priority=2,
)


for study_name, study_settings in plan.config.coverage.items():
    want_study(rules.coverage, study=study_name)
    if study_settings.satellites:
        want_study(rules.contact, study=study_name)
    if study_settings.reflector:
        want_study(rules.reflector, study=study_name)
