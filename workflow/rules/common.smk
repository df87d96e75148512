import sys

from scintatlas.pipeline.layout import LOGS, RECEIPTS, WORK

PYTHON = sys.executable
SCHEDULER = config.get("scheduler", "")

# Every rule runs the module of its own name in scintatlas.pipeline.stages. Each has an output named
# `receipt`, which is written last, and a `digest` of the settings and files that it reads.
STAGE = (
    "{PYTHON:q} -P -m scintatlas.pipeline.job {rule} --config {plan.snapshot} --scheduler {SCHEDULER:q} "
    "--threads {threads} --log {log:q} --receipt {output.receipt:q} "
    "--wildcards '{wildcards}' --input {input:q} --output {output:q}"
)

NAME = r"\w[\w .+-]*"
CASE = "results/{climate}/{scenario}"
CASE_RECEIPTS = f"{RECEIPTS}/{{climate}}/{{scenario}}"
CASE_LOGS = f"{LOGS}/{{climate}}/{{scenario}}"


wildcard_constraints:
    climate=NAME,
    scenario=NAME,
