"""`python -m snakemake`, less the time that it spends on collecting garbage and on leaving."""

import atexit
import gc
import os
import runpy
import sys

if __name__ == "__main__":
    gc.set_threshold(200_000)
    status = 0
    try:
        runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
    except SystemExit as leaving:
        status = int(bool(leaving.code))
    # Its work is done, but a timer of its scheduler would hold the interpreter.
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(status)
