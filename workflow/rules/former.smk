from scintatlas.pipeline.plan import FORMER_RULES

# The names that rules had in 0.1.0 stay, as targets.
for former_name, present_name in FORMER_RULES.items():

    rule:
        name:
            former_name
        input:
            [path for path in for_each(getattr(rules, present_name).output, study=STUDIES) if path in TARGETS],
