"""Turning what a user wrote into checked settings, or into one plain message."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from scenario_dispatch.common.setting_errors import checked
from scenario_dispatch.data.series import MINUTES_PER_DAY
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.keys import check_covariate_keys, check_forecast_keys
from scenario_dispatch.strategies.registry import ENTRIES, STRATEGIES
from scenario_dispatch.workflow.settings.commitment_checks import check_commitment
from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.own_sections import OwnErrorModel

_OWN_MODEL = (
    "Give either `file`, with any `options` and `covariates`, or `path`, with one of `point`, "
    "`quantiles`, `members`, and `probability` with `value`. A `path` also takes `of`, `time`, "
    "`issued`, `horizon`, `known_hours_ahead`, `time_zone`, `timestamps`, `unit`, `where` and "
    "`capacity_mw`."
)
_COVARIATE = (
    "A covariate has `path`, and any of `column`, `of`, `time`, `issued`, `horizon`, "
    "`known_hours_ahead`, `time_zone`, `timestamps`, `unit`, `where` and `capacity_mw`."
)
_COLUMN_KEY = re.compile(
    r"(wind|solar|load|own_error_models\..+?)"
    r"\.(column|time|issued|horizon|point|members|probability|value)\b"
)


def parse_config(raw: Mapping[str, Any]) -> Config:
    config = checked(Config, dict(raw), own_wording=_own_wording)
    _check_times(config)
    _check_own_names(config)
    check_commitment(config)
    for name, model in config.own_error_models.items():
        _check_own_model(config, name, model)
    return config


def _check_times(config: Config) -> None:
    if MINUTES_PER_DAY % config.interval_minutes:
        raise StudyError("interval_minutes: must divide a day, as 5, 15 and 60 do.")
    if config.figures.week not in (None, *config.weeks):
        raise StudyError(f"figures.week: {config.figures.week} is not among `weeks`. Pick one.")
    for week in config.unit_output_weeks:
        if week not in config.weeks:
            raise StudyError(f"unit_output: {week} is not among `weeks`. Pick one, or give true.")
    if config.lead_minutes > MINUTES_PER_DAY:
        raise StudyError("lead_intervals: must span at most a day. Lower it.")
    for time in config.trace:
        if config.window_at(time) is None:
            raise StudyError(
                f"trace: {time:%Y-%m-%d %H:%M} lies outside the windows that `weeks` and `days` "
                "give. Pick a time within one."
            )
        if (60 * time.hour + time.minute + time.second / 60) % config.interval_minutes:
            raise StudyError(
                f"trace: no interval starts at {time}. They start every {config.interval_minutes} "
                "minutes from midnight."
            )


def _check_own_names(config: Config) -> None:
    taken = {*ENTRIES, "fixed", "conditional", "cell", "error_model", "scenarios"}
    _check_names("strategies", config.strategies, STRATEGIES, config.own_strategies, taken)
    own_models = config.own_error_models
    _check_names("error_models", config.error_models, ERROR_MODELS, own_models, set(ERROR_MODELS))


def _check_own_model(config: Config, name: str, model: OwnErrorModel) -> None:
    key = f"own_error_models.{name}"
    in_python = {"file": model.file, "options": model.options, "covariates": model.covariates}
    is_python = model.file and model == OwnErrorModel.model_validate(in_python)
    is_file = model.path and not any(in_python.values())
    if not (is_python or is_file):
        raise StudyError(f"{key}: {_OWN_MODEL}")
    if is_file:
        check_forecast_keys(key, model.model_dump())
        is_used = name in (*config.error_models, config.day_ahead.forecast)
        if is_used and model.of not in config.uncertain:
            raise StudyError(
                f"{key}.of: is {model.of}, which is not among `uncertain`. Add it there, or say "
                "what the file forecasts."
            )
    for label, covariate in model.covariates.items():
        if not covariate.path:
            raise StudyError(f"{key}.covariates.{label}.path: must be given. {_COVARIATE}")
        check_covariate_keys(f"{key}.covariates.{label}", label, covariate.model_dump())


def _check_names(
    key: str, used: list[str], built_in: Iterable[str], own: Iterable[str], taken: set[str]
) -> None:
    """Names become folders and columns, and some file systems do not tell their case apart."""
    for name in own:
        if name.lower() in taken or name.startswith("_"):
            raise StudyError(f"own_{key}.{name}: that name is taken. Choose another.")
        taken.add(name.lower())
    known = list(dict.fromkeys([*built_in, *own]))
    if unknown := [name for name in used if name not in known]:
        raise StudyError(
            f"{key}: must be among {', '.join(known)}, not {unknown[0][:60]}. One of your own must "
            f"be under `own_{key}` too."
        )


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


def _own_wording(key: str, fault: str) -> str | None:
    if fault == "extra_forbidden":
        return f"{key}: unknown key. {_hint(key)}"
    if key.startswith("unit_output"):
        return "unit_output: must be true, false, or a list of some of the `weeks`."
    column = _COLUMN_KEY.match(key)  # one message for all its forms
    if column and column[2] == "members":
        return f"{column[0]}: must be a list of columns, or a pattern such as member_*."
    return f"{column[0]}: must be a heading, or a position from 1." if column else None


def _hint(key: str) -> str:
    def likeness(known: str) -> float:
        typed, leaf = (name.lower().rpartition(".")[2] for name in (key, known))
        same_section = key.rpartition(".")[0] == known.rpartition(".")[0]
        return difflib.SequenceMatcher(None, typed, leaf).ratio() + (0.15 if same_section else 0)

    if key.startswith("own_strategies."):
        return "A strategy has `file`, `random` and `options`."
    if key.startswith("balancing.batteries."):
        return "A battery has `bus`, `power_mw`, `energy_mwh` and `efficiency`."
    if key.startswith("own_error_models."):
        return _COVARIATE if ".covariates." in key else _OWN_MODEL
    nearest = max(dotted_keys(Config().plain()), key=likeness)
    nesting = " (nested, not dotted)" if nearest == key else ""
    return f"The nearest is `{nearest}`{nesting}; config/config.yaml lists them all."
