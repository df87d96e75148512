"""Snakemake as a user starts it."""

import subprocess
import sys

from tests.conftest import ROOT

SNAKEFILE = ROOT / "workflow" / "Snakefile"


def snakemake(folder, *arguments, ok=True):
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", "--scheduler", "greedy", *map(str, arguments)],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert (done.returncode == 0) == ok, done.stdout + done.stderr
    return done.stdout + done.stderr
