"""What the workflow does as a run starts and ends, whoever started Snakemake."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scintatlas.atomic import replacing
from scintatlas.errors import explain
from scintatlas.job import Receipt
from scintatlas.pipeline import folder
from scintatlas.pipeline.job import say
from scintatlas.pipeline.layout import RECEIPTS, RESULTS, WORK
from scintatlas.pipeline.plan import Plan
from scintatlas.pipeline.processes import signal_descendants


@contextmanager
def plain_errors() -> Iterator[None]:
    """End Snakemake with our short message in place of its traceback."""
    try:
        yield
    except Exception as error:
        if (message := explain(error)) is None:
            raise
        say(f"error: {message}")
        sys.exit(1)


class Run:
    def __init__(self, plan: Plan, *, launched: bool) -> None:
        """`launched`: by `scintatlas run`, which holds the lock and has checked the inputs."""
        self.plan, self.launched = plan, launched
        self.outputs: list[Path] | None = None

    def start(self, jobs: Iterable[Any]) -> None:
        with plain_errors():
            if self.launched:
                threading.Thread(target=_end_with_launcher, daemon=True).start()
            else:
                folder.claim(say)
            for old in WORK.glob("config-*.json"):
                old.unlink()
            with replacing(self.plan.snapshot) as partial:
                partial.write_text(self.plan.config.model_dump_json(exclude_unset=True), encoding="utf-8")
            self.outputs = [Path(str(output)) for job in jobs for output in job.output]
            folder.require_writable(self.outputs)
            # Now, and not as each job starts: a failure upstream must not leave them looking current.
            for path in self.outputs:
                if RECEIPTS in path.parents:
                    path.unlink(missing_ok=True)
            folder.keep_previous(self.outputs)
            folder.mark_remembered()

    def fail(self) -> None:
        if self.outputs is not None and not self.launched:
            folder.restore_previous()

    def succeed(self) -> None:
        folder.restore_previous()
        made = [Receipt.read(path) for path in self.outputs or () if RECEIPTS in path.parents]
        for line in _summary(made):
            say(line)
        wanted = set(self.plan.targets)
        left = {file for path in RECEIPTS.rglob("*.json") for file in Receipt.read(path).files} - wanted
        current = {parent for target in wanted for parent in Path(target).parents}
        # Name a whole folder where nothing in it is current.
        paths = [Path(file) for file in left if Path(file).exists()]
        tops = {next(p for p in [*reversed(path.parents), path] if p not in current) for path in paths}
        if places := [f"{top}{'/' * top.is_dir()}" for top in sorted(tops)]:
            more = f" and {len(places) - 6} more" if len(places) > 6 else ""
            say(f"Left from an earlier config, and not updated: {', '.join(places[:6])}{more}")


def _end_with_launcher() -> None:
    """The launcher holds our standard input open. If it is killed, so are we and our jobs."""
    with suppress(OSError):
        os.read(0, 1)
    signal_descendants(9)
    os._exit(1)


def _summary(receipts: list[Receipt]) -> Iterator[str]:
    kinds: dict[str, Callable[[Receipt], list[str]]] = {
        "Estimate": lambda r: r.estimates,
        "Warning": lambda r: r.warnings,
    }
    for kind, of in kinds.items():
        yield from (f"{kind}: {text}" for text in dict.fromkeys(text for r in receipts for text in of(r)))
    folders: dict[Path, list[str]] = {}
    for path in sorted(Path(file) for receipt in receipts for file in receipt.files):
        folders.setdefault(path.parent, []).append(path.name + "/" * path.is_dir())
    if folders:
        yield f"Wrote, in {RESULTS.resolve()}:"
    for parent, names in sorted(folders.items()):
        yield f"  {'' if parent == RESULTS else f'{parent.relative_to(RESULTS)}/: '}{', '.join(names)}"
