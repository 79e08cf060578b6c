"""The jobs' warnings, as rows of `warnings.csv`."""

from collections.abc import Iterable

from scenario_dispatch.workflow.fingerprint_files import Warned

# What a warning is about, by the rule that gave it. Other rules that read files give "data".
ABOUT = {
    "read_forecast": "forecast",
    "forecast": "forecast",
    "dispatch": "strategy",
    "measure_estimators": "strategy",
}


def warning_rows(warnings: Iterable[Warned]) -> list[list[str]]:
    """Make a row for each kind of warning about each subject, with the count of that kind."""
    seen = set()
    alike: dict[tuple[str, str, str], list[str]] = {}
    for step, subject, origin, message in warnings:
        if message not in seen:
            seen.add(message)
            about = ABOUT.get(step, "data" if step.startswith("read_") else "result")
            alike.setdefault((about, subject, origin), []).append(message)
    return [[about, _with_count(messages)] for (about, _, _), messages in alike.items()]


def _with_count(messages: list[str]) -> str:
    if len(messages) == 1:
        return messages[0]
    return f"{messages[0]} ({len(messages):,} warnings like this; all are in the logs)"
