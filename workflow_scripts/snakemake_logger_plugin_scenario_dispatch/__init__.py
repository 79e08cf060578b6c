"""What a run prints: progress, each job's own warnings and errors, and the answer.

Snakemake loads this logger plugin before the Snakefile, which decides which copy of the library
runs, so it imports nothing of the library. Snakemake's full log still goes to disk, and to the
terminal with `--verbose` or `--dry-run`.
"""

import logging
import os
import re
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import timedelta
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

PROGRESS_LINES = 10
_START = r"^\d{4}-\d\d-\d\d \S+ "
_ENTRY = re.compile(rf"{_START}([A-Z]+) (\S+) (.*?)\n(?={_START}|\Z)", re.MULTILINE | re.DOTALL)


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_file = needs_rulegraph = has_formatter = False
    has_filter = True  # even under --quiet it must see which jobs run, to read their logs

    def __post_init__(self) -> None:
        os.environ["SCENARIO_DISPATCH_CONSOLE"] = "1"  # jobs then leave their messages to it
        self._quiet = {one.name.lower() for one in self.common_settings.quiet or ()}
        self._folder: Path | None = None  # known once a run has started
        self._started: float | None = None  # known once it has jobs
        self._held: list[str] = []  # a run drops these, and --unlock and the like show them
        self._jobs: dict[int, Any] = {}
        self._closing_words: Callable[[], str] = str
        self._refusal: Callable[[], str] = str  # what sbatch said when it last refused a job
        self._seen: set[str] = set()
        self._shown: list[str] = []  # the warnings among those that were printed, not just counted
        self._kinds: set[tuple[str, str]] = set()
        self._counted_only = 0
        self._has_failed = False
        self._is_interrupted = False
        self._is_closed = False

    @property
    def writes_to_stream(self) -> bool:
        """If this is false, Snakemake adds its own output."""
        return not (self.common_settings.verbose or self.common_settings.dryrun)

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        self._seen.update(getattr(record, "covers", ()))
        self._shown += getattr(record, "covers", ())[:1]
        self._closing_words = getattr(record, "closing_words", self._closing_words)
        self._refusal = getattr(record, "refusal", self._refusal)
        if event == LogEvent.WORKFLOW_STARTED:
            self._folder = Path.cwd()
        elif event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            self._started = time.monotonic()
        elif event == LogEvent.JOB_INFO:
            self._jobs[record.jobid] = record
        elif event == LogEvent.JOB_FINISHED and (job := self._jobs.pop(record.job_id, None)):
            self._warn(job.rule_name, job.log)
        elif event == LogEvent.JOB_ERROR and record.rule_msg and "external_jobid" not in record.aux:
            self._refused([vars(record)], record.rule_msg)
        elif event == LogEvent.JOB_ERROR:
            self._failed([vars(record)], record.log)
        elif event == LogEvent.GROUP_ERROR and not hasattr(record, "external_jobid"):
            self._refused(record.job_error_info, "")
        elif event == LogEvent.GROUP_ERROR:
            self._failed(record.job_error_info, record.aux_logs)
        elif not self.writes_to_stream:
            return
        elif event == LogEvent.PROGRESS:
            self._progress(record.done, record.total)
        elif record.levelno >= logging.WARNING:
            is_echo = self._jobs and getattr(record, "exception", None) == "RuleException"
            if not is_echo:  # of a failed job, which `_failed` tells in the job's own words
                self._has_failed |= record.levelno > logging.WARNING and (
                    not self._started or event is None
                )
                self._say(record.levelno, self.format(record))
        elif record.getMessage() and self._folder is None:
            self._held.append(self.format(record))

    def close(self) -> None:
        if not self._is_closed and not self.common_settings.dryrun:
            self._is_closed = True
            for job in self._jobs.values():  # --quiet hides the ends of jobs
                self._warn(job.rule_name, job.log)
                if self._has_failed:  # a scheduler that forgot the job reported no error
                    self._errors(job.log)
            if self._counted_only:
                self._say(
                    logging.WARNING, f"{self._counted_only} more warnings like those are in logs/."
                )
            if self.writes_to_stream:
                self._conclude()
        super().close()

    def _conclude(self) -> None:
        if self._folder is None:
            for message in [] if self._has_failed else self._held:
                self._say(logging.INFO, message)
        elif self._has_failed or self._is_interrupted:
            logs = self._folder / ".snakemake/log"
            self._say(logging.ERROR, f"The study stopped. The full log is in {logs}")
        else:
            if self._started is None:
                self._say(logging.INFO, "Nothing to be done: all results are up to date.")
            if words := self._closing_words():
                new = (part for part in words.split("\n\n") if not self._was_shown(part))
                self._say(logging.INFO, "\n" + "\n\n".join(new).lstrip("\n"))

    def _was_shown(self, paragraph: str) -> bool:
        """The answer begins with the study's warnings, also those that this run has printed."""
        text = " ".join(paragraph.split())
        return text.startswith("Warning: ") and any(
            " ".join(message.split()) in text for message in self._shown
        )

    def _logged(self, paths: Iterable[str], level: str) -> list[tuple[str, str]]:
        """Return each message of that level, with the line of code that logged it."""
        files = filter(Path.is_file, ((self._folder or Path()) / path for path in paths))
        text = "".join(path.read_text(encoding="utf-8", errors="replace") for path in files)
        return [(origin, said) for kind, origin, said in _ENTRY.findall(text) if kind == level]

    def _warn(self, rule: str, logs: list[str]) -> None:
        entries = self._logged(logs, "WARNING")
        alike = defaultdict(list)  # messages from one line of code are of one kind
        for origin, message in entries:
            if message not in self._seen:
                alike[rule, origin].append(message)
        self._seen.update(message for _, message in entries)
        for kind, messages in alike.items():
            if kind in self._kinds:
                self._counted_only += len(messages)
                continue
            self._kinds.add(kind)
            self._shown.append(messages[0])
            more = f" ({len(messages)} warnings like this; all are in {logs[0]})"
            self._say(logging.WARNING, f"Warning: {messages[0]}{more if messages[1:] else ''}")

    def _errors(self, logs: list[str]) -> bool:
        """Show the errors in those logs, and say whether there were any."""
        entries = self._logged(logs, "ERROR")
        for _, message in entries:
            if message not in self._seen:
                self._seen.add(message)
                self._say(logging.ERROR, f"Error: {message} [{logs[0]}]")
        return bool(entries)

    def _refused(self, members: list[dict[str, Any]], reason: str) -> None:
        """A job without an ID from the scheduler was never submitted, so its log is an old one."""
        jobs = [job for job in members if self._jobs.pop(job["jobid"], None)]
        reason = self._refusal() or reason.partition("For further error details")[0].strip()
        if jobs and (reason or "refused") not in self._seen:
            self._seen.add(reason or "refused")
            self._say(
                logging.ERROR,
                f"Error: a job of {jobs[0]['rule_name']} could not be submitted. Check the "
                "account, the partition or queue, and the limits in the profile.\n"
                + (reason or "Any message from the submit command is above."),
            )

    def _failed(self, members: list[dict[str, Any]], logs: list[str]) -> None:
        """Report a failed job, or a failed group on a cluster. Snakemake sends each twice."""
        jobs = [job for job in members if self._jobs.pop(job["jobid"], None)]
        has_message = False
        for job in jobs:
            self._warn(job["rule_name"], job["log"])
            notes = self._logged(job["log"], "DEBUG")
            self._is_interrupted |= any(note.startswith("interrupted") for _, note in notes)
            has_message |= self._errors(job["log"])
        if jobs and self.writes_to_stream and not (has_message or self._is_interrupted):
            self._say(
                logging.ERROR,
                f"Error: a job of {jobs[0]['rule_name']} ended without a message. It may have been "
                "interrupted, or killed for its memory or run time. "
                f"[{', '.join(map(str, logs or jobs[0]['log']))}]",
            )

    def _progress(self, done: int, total: int) -> None:
        elapsed = timedelta(seconds=round(time.monotonic() - (self._started or 0)))
        line = f"{done} of {total} jobs done, {elapsed}"
        if self._quiet & {"progress", "all"}:
            return
        if sys.stderr.isatty():
            bar = ("█" * (30 * done // total)).ljust(30)
            self._say(logging.INFO, f"|{bar}| {line}", "\n" if done == total else "")
        elif PROGRESS_LINES * done // total > PROGRESS_LINES * (done - 1) // total:
            self._say(logging.INFO, line)

    def _say(self, level: int, message: str, end: str = "\n") -> None:
        if level >= logging.ERROR or "all" not in self._quiet:
            clear_line = "\r\x1b[K" if sys.stderr.isatty() else ""
            print(clear_line + message, end=end, file=sys.stderr, flush=True)
