"""`snakemake --logger scintatlas`, as in `scintatlas run`: a line for each finished job, and short errors.

Snakemake finds a plugin by the name of its top-level package, and imports each one whenever it starts.
"""

import sys
from contextlib import suppress
from logging import WARNING, LogRecord
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.executing = False
        self.total = self.done = 0
        self.elapsed_s = 0.0
        self.labels: dict[int, str] = {}
        self.errors: set[str] = set()  # the failed jobs' own words
        self.held: list[str] = []  # Snakemake's words, which only matter if no job explains them

    def emit(self, record: LogRecord) -> None:
        fields: dict[str, Any] = vars(record)
        event, self.elapsed_s = fields.get("event"), record.relativeCreated / 1000
        if "scintatlas" in fields:
            _say(record.getMessage(), is_error=record.levelno >= WARNING)
        elif event == LogEvent.WORKFLOW_STARTED:
            self.executing, self.held = True, []
        elif not self.executing:  # as with --lint or --dag
            self.held.append(self.format(record))
        elif event == LogEvent.RUN_INFO:
            self.total = fields["stats"]["total"] - fields["stats"].get("all", 0)
        elif event == LogEvent.JOB_INFO and fields["rule_name"] != "all":
            self.labels[fields["jobid"]] = fields["rule_msg"] or fields["rule_name"]
        elif event == LogEvent.JOB_FINISHED and fields["job_id"] in self.labels:
            self.done += 1
            _say(f"[{self.done:>{len(str(self.total))}}/{self.total}] {self.labels[fields['job_id']]}")
        elif event == LogEvent.JOB_ERROR and (error := _own_words(fields["log"])) is not None:
            if error and error not in self.errors:
                _say(error, is_error=True)
            self.errors.add(error)
        elif record.levelno > WARNING:
            self.held.append(self.format(record))

    def close(self) -> None:
        if self.held and not self.errors:
            _say("\n".join(dict.fromkeys(self.held)), is_error=True)
        elif self.executing and not self.total:
            _say("Nothing to do: results/ is up to date.")
        elif self.executing and self.done == self.total:
            _say(f"Done in {self.elapsed_s:.1f} s.")
        self.executing, self.held = False, []
        super().close()


def _say(text: str, *, is_error: bool = False) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr if is_error else sys.stdout, flush=True)


def _own_words(logs: list[str]) -> str | None:
    """The error with which a job's log ends, which is empty if the user interrupted it."""
    with suppress(OSError, IndexError):
        text = Path(logs[0]).read_text("utf-8", "replace").rstrip()
        if "\nerror: " in text:
            return text[text.rindex("\nerror: ") + 1 :]
        if text.endswith(("interrupted", "KeyboardInterrupt")):
            return ""
    return None
