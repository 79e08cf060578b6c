"""What a run prints: progress, warnings, errors and the answer.

It watches Snakemake's log, all of which still goes to disk. `--verbose` and `--dry-run` show it.
"""

import logging
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from snakemake.logging import logger
from tqdm import tqdm

from scenario_dispatch.workflow.job import CLEAR_LINE, Entry, logged

PROGRESS_LINES = 10
_NOTHING_TO_DO = "Nothing to be done"
_CANCELLING = "Terminating processes on user request"
_OPENING = ("Config file ", "Assuming unrestricted", "Building DAG", "Using shell")
_ROUTINE = ("workflow_started", "resources_info")


class Console(logging.Handler):
    def __init__(self, workflow: Any, is_brief: bool) -> None:
        super().__init__()
        self._workflow, self._is_brief = workflow, is_brief
        self._has_bar = is_brief and sys.stderr.isatty() and not workflow.output_settings.quiet
        self._started: float | None = None
        self._jobs: dict[int, Any] = {}
        self._said: set[str] = set()
        self._kinds: set[tuple[str, str]] = set()
        self._unsaid = 0
        self._is_cancelled = False

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if event == "job_info":
            self._jobs[record.jobid] = record
        elif event == "job_finished" and (job := self._jobs.pop(record.job_id, None)):
            self.warn(job.rule_name, logged(job.log, "WARNING"), job.log)
        elif event == "job_error":
            self._failed([vars(record)], record.log)
        elif event == "group_error":
            self._failed(record.job_error_info, record.aux_logs)
        elif event == "progress" and self._is_brief:
            self._progress(record.done, record.total)
        elif str(record.msg).startswith(_NOTHING_TO_DO):
            self.succeeded()
        elif str(record.msg).startswith(_CANCELLING):
            self._is_cancelled = True

    def shows(self, record: Any) -> bool:
        """Whether the terminal gets a record of Snakemake's log."""
        event = getattr(record, "event", None)
        if event == "run_info" and hasattr(record, "stats"):
            self._started = time.monotonic()
        if hasattr(record, "from_console") or str(record.msg).startswith(_CANCELLING):
            shown = True
        elif record.levelno >= logging.WARNING:
            # A failed job is told by `_failed`, in the job's own words.
            is_echo = event in ("job_error", "group_error") or "CalledProcessError" in str(
                record.msg
            )
            shown = not is_echo and not str(record.msg).startswith(("Exiting because", "Shutting"))
        else:
            is_opening = event in _ROUTINE or str(record.msg).startswith(_OPENING)
            shown = self._started is None and not is_opening
        if shown and self._has_bar:
            sys.stderr.write(CLEAR_LINE)
        return shown

    def succeeded(self) -> None:
        if self._unsaid:
            _say(logging.WARNING, f"{self._unsaid} more warnings like those above are in logs/.")
        for job in self._workflow.dag.jobs if self._is_brief else []:
            if answer := job.output.get("answer"):
                text = Path(answer).read_text(encoding="utf-8")
                _say(logging.INFO, f"\n{text}\nReport: {Path(job.output.page).resolve()}")

    def stopped(self, logs: Iterable[str]) -> None:
        _say(logging.ERROR, f"The study stopped. The full log is {', '.join(logs)}")

    def warn(self, rule: str, entries: list[Entry], logs: list[str]) -> None:
        alike = defaultdict(list)
        for entry in entries:
            if entry.message not in self._said:
                alike[rule, entry.origin].append(entry.message)
        self._said.update(entry.message for entry in entries)
        for kind, messages in alike.items():
            if kind in self._kinds:
                self._unsaid += len(messages)
                continue
            self._kinds.add(kind)
            count = len(messages)
            where = f"; all are in {logs[0]}" if logs else ""
            more = f" ({count} warnings like this{where})" if count > 1 else ""
            _say(logging.WARNING, f"Warning: {messages[0]}{more}")

    def _failed(self, members: list[dict[str, Any]], logs: list[str]) -> None:
        """Of one job, or of a pack of them on a cluster."""
        # Snakemake tells each failure twice.
        jobs = [job for job in members if self._jobs.pop(job["jobid"], None)]
        if not jobs or self._is_cancelled:
            return
        rule, has_spoken = jobs[0]["rule_name"], False
        for job in jobs:
            self.warn(rule, logged(job["log"], "WARNING"), job["log"])
            for entry in logged(job["log"], "ERROR"):
                has_spoken = True
                if entry.message not in self._said:
                    self._said.add(entry.message)
                    _say(logging.ERROR, f"Error: {entry.message} [{job['log'][0]}]")
        if not has_spoken and self._is_brief:
            _say(
                logging.ERROR,
                f"Error: a job of {rule} ended without a message. It may have been killed for its "
                f"memory or run time. [{', '.join(map(str, logs or jobs[0]['log']))}]",
            )

    def _progress(self, done: int, total: int) -> None:
        seconds = time.monotonic() - (self._started or 0)
        if self._has_bar:
            meter = tqdm.format_meter(
                done, total, seconds, 72, bar_format="{l_bar}{bar}| {n}/{total} jobs, {elapsed}"
            )
            sys.stderr.write(f"{CLEAR_LINE}{meter}" + "\n" * (done == total))
            sys.stderr.flush()
        elif PROGRESS_LINES * done // total > PROGRESS_LINES * (done - 1) // total:
            _say(logging.INFO, f"{done} of {total} jobs done, {tqdm.format_interval(seconds)}")


def attach(workflow: Any) -> None:
    """Once, however many workflows import this one. An importer keeps its own output."""
    if _attached() or not workflow.is_main_process:
        return
    output = workflow.output_settings
    is_brief = workflow.modifier.is_main_snakefile() and not (output.verbose or output.dryrun)
    console = Console(workflow, is_brief)
    for handler in logger.handlers if is_brief else []:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(console.shows)
    logger.addHandler(console)


@contextmanager
def telling() -> Iterator[None]:
    """Tell the warnings that the library gives in this process, as those of a job are told."""
    library, held = logging.getLogger("scenario_dispatch"), BufferingHandler(sys.maxsize)
    held.setLevel(logging.WARNING)
    library.addHandler(held)
    try:
        yield
    finally:
        library.removeHandler(held)
        entries = [
            Entry(r.levelname, f"{r.module}:{r.lineno}", r.getMessage()) for r in held.buffer
        ]
        for console in _attached():
            console.warn("", list(dict.fromkeys(entries)), [])


def succeeded() -> None:
    for console in _attached():
        console.succeeded()


def stopped(logs: Iterable[str]) -> None:
    for console in _attached():
        console.stopped(logs)


def _attached() -> list[Console]:
    return [handler for handler in logger.handlers if isinstance(handler, Console)]


def _say(level: int, message: str) -> None:
    logger.log(level, message, extra={"from_console": True})
