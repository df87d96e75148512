"""Writes docs/validation.md."""

import os
import sys
import warnings

from validation.base import DATA, ROOT, checks, modules

HEAD = """# Validation

Written by `make validation`, which needs the published tables ([how](../validation/README.md)). The tests
hold every row to its tolerance. "Whole pipeline" means from a config and a station list, by the code that
fills the grids.

| Source | Quantity | Cases | Worst error | Tolerance |
|---|---|--:|--:|--:|
"""


def main():
    reference = DATA.resolve() / "reference"
    if not reference.is_dir():
        sys.exit("needs the published tables; set SCINTATLAS_TEST_DATA to the folder that holds reference/")
    os.chdir(ROOT)
    warnings.simplefilter("ignore", UserWarning)
    found = [comparison for check in checks() for comparison in check(reference)]
    rows = [
        f"| {c.source} | {c.quantity} | {c.errors.size:,} "
        f"| {float(f'{c.error:.3g}'):g} {c.unit}{' (RMS)' * c.rms} | {c.tolerance:g} {c.unit} |\n"
        for c in found
    ]
    sections = [
        f"\n{module.section(reference).strip()}\n" for module in modules() if hasattr(module, "section")
    ]
    (ROOT / "docs" / "validation.md").write_text("".join([HEAD, *rows, *sections]), encoding="utf-8")
    if failed := [f"{c.source}: {c.quantity}" for c in found if not c.error <= c.tolerance]:
        sys.exit("beyond tolerance: " + "; ".join(failed))


main()
