rule diversity:
    input:
        rules.climate.output,
        STATION_LIST,
        user_files("diversity"),
    output:
        table(f"results/{CASE}/diversity.csv"),
        f"results/{CASE}/diversity.parquet",
        f"results/{CASE}/diversity.gpkg",
        section=f"{WORK}/{CASE}/diversity{SECTION}",
    log:
        f"{LOGS}/{CASE}/diversity.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("diversity", reads=[*ATLAS_SETTINGS, "stations"]),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: site diversity")
    shell:
        RUN_STAGE


rule sun_outages:
    input:
        rules.climate.output,
        STATION_LIST,
        user_files("sun_outages"),
    output:
        table(f"results/{CASE}/sun_outages.csv"),
        f"results/{CASE}/sun_outages.parquet",
        section=f"{WORK}/{CASE}/sun_outages{SECTION}",
    log:
        f"{LOGS}/{CASE}/sun_outages.log",
    priority: 2
    conda:
        own_environment
    resources:
        mem_mb=2000,
    params:
        **plan.stage("sun_outages", reads=ATLAS_SETTINGS),
    message:
        progress("{wildcards.climate}/{wildcards.scenario}: sun outages")
    shell:
        RUN_STAGE


PAIRED = [name for name, scenario in plan.config.scenarios.items() if scenario.diversity]
SUNLIT = [
    name for name, scenario in plan.config.scenarios.items() if scenario.path and scenario.path.sun_outages
]
FIRST_CLIMATE, *OTHER_CLIMATES = plan.config.climates

want_study(rules.diversity, scenario=PAIRED)
if plan.config.stations:
    # The Sun is the same in every climate, so the report shows it once.
    want_study(rules.sun_outages, climate=FIRST_CLIMATE, scenario=SUNLIT)
    want(rules.sun_outages, climate=OTHER_CLIMATES, scenario=SUNLIT)
