"""Turning what a user wrote into checked settings, or into one plain message."""

import difflib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from scenario_dispatch.cells import ERROR_MODELS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.registry import ENTRIES, STRATEGIES
from scenario_dispatch.series import MINUTES_PER_DAY
from scenario_dispatch.workflow.settings.config import Config

_WORDING = {
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be {ge} or more",
    "less_than_equal": "must be at most {le}",
    "missing": "must be given",
    "too_short": "needs at least one item",
    "model_type": "must be a section of keys and values",
}


def parse_config(raw: Mapping[str, Any]) -> Config:
    try:
        config = Config.model_validate(dict(raw))
    except ValidationError as error:
        raise StudyError(" ".join(dict.fromkeys(map(_explain, error.errors())))) from None
    if MINUTES_PER_DAY % config.interval_minutes:
        raise StudyError("interval_minutes: must divide a day, as 5, 15 and 60 do.")
    if config.commitment != "none" and 60 % config.interval_minutes:
        raise StudyError("interval_minutes: must divide an hour, because the commitment is hourly.")
    if config.figures.week not in (None, *config.weeks):
        raise StudyError(f"figures.week: {config.figures.week} is not among `weeks`. Pick one.")
    _check_strategies(config)
    return config


def _check_strategies(config: Config) -> None:
    """Names become folders and columns, and some file systems do not tell their case apart."""
    taken = {*ENTRIES, *ERROR_MODELS, "cell", "error_model", "scenarios"}
    for name in config.own_strategies:
        if name.lower() in taken or name.startswith("_"):
            raise StudyError(f"own_strategies.{name}: that name is taken. Choose another.")
        taken.add(name.lower())
    known = [*STRATEGIES, *config.own_strategies]
    for name in set(config.strategies) - set(known):
        raise StudyError(
            f"strategies: must be among {', '.join(known)}, not {name[:60]}. One of your own must "
            "be under `own_strategies` too."
        )


def parse_variant(base: Config, name: str) -> Config:
    overrides, inherited = base.variants[name] or {}, base.plain()
    inherited["variants"], inherited["figures"]["week"] = {}, None
    # Its recorded config then runs as a study of its own, and not over the base study.
    inherited["study"] = f"{base.study[:39]}.{name[:40]}"
    with within_variant(name):
        for key in {"study", "variants"} & set(overrides):
            raise StudyError(f"{key}: cannot be set in a variant. Remove it.")
        return parse_config(merged(inherited, overrides))


@contextmanager
def within_variant(name: str) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        raise StudyError(f"variants.{name}.{error}") from None


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for name, value in overrides.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(name), Mapping)
        result[name] = merged(base[name], value) if nested else value
    return result


def dotted_keys(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in settings.items():
        yield prefix + name
        if isinstance(value, Mapping):
            yield from dotted_keys(value, f"{prefix}{name}.")


def _explain(error: Any) -> str:
    key = ".".join(part for part in error["loc"] if isinstance(part, str) and part != "[key]")
    if ".column" in key and error["type"] != "extra_forbidden":  # one message for all its forms
        return f"{key.partition('.')[0]}.column: must be a heading, or a position from 1."
    kind, given, limits = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return f"{key}: unknown key. {_hint(key)}"
    if kind == "string_pattern_mismatch":
        is_address = "http" in limits["pattern"]
        rule = "start with http:// or https://" if is_address else "be letters, digits and _ . + -"
        return f"{key}: must {rule}, not {given!r}."
    if kind in _WORDING:
        numbers = {k: f"{v:,.10g}" for k, v in limits.items() if isinstance(v, int | float)}
        rule = _WORDING[kind].format(**numbers)
    else:
        rule = error["msg"].replace("Input should", "must").removeprefix("Value error, ")
    return f"{key}: {rule}." if kind == "missing" else f"{key}: {rule}, not {str(given)[:60]}."


def _hint(key: str) -> str:
    def likeness(known: str) -> float:
        typed, leaf = (name.lower().rpartition(".")[2] for name in (key, known))
        same_section = key.rpartition(".")[0] == known.rpartition(".")[0]
        return difflib.SequenceMatcher(None, typed, leaf).ratio() + 0.15 * same_section

    if key.startswith("own_strategies."):
        return "A strategy has `file`, `random` and `options`."
    nearest = max(dotted_keys(Config().plain()), key=likeness)
    nesting = " (nested, not dotted)" if nearest == key else ""
    return f"The nearest is `{nearest}`{nesting}; config/config.yaml lists them all."
