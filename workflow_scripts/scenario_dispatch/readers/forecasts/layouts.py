"""Finds the columns that hold a forecast's values: a point, quantiles or ensemble members."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.columns import ColumnReader
from scenario_dispatch.readers.metered.readings import ONLY_NUMBERS
from scenario_dispatch.readers.settings import ValueColumns

Key = float | str | None  # a column's probability or member; None for a point forecast
_NUMBER = re.compile(r"(\D*?)(\d+(?:[.,_p]\d+)?|\.\d+)(\D*)")
_BOUND = re.compile(r".*-(lo|hi)-(\d+(?:\.\d+)?)")  # as statsforecast names them


@dataclass(frozen=True)
class Found:
    positions: list[int]
    keys: list[Key]  # for each position; empty if `key_column` gives each row's
    origin: str  # the setting that named them
    key_column: int | None = None


def find_values(reader: ColumnReader, wanted: ValueColumns, key: str, source: str) -> Found:
    """`key` is the config's section, and `source` names the sheet."""
    if wanted.value is not None:
        setting = "members" if wanted.has_members else "probability"
        key_column = reader.find(wanted.row_key, setting)
        found = Found([reader.find(wanted.value, "value")], [], f"{key}.value", key_column)
    elif wanted.has_members:
        positions = _members(reader, wanted.members)
        headings = [reader.layout.header.at(i) or f"column {i + 1}" for i in positions]
        found = Found(positions, list(headings), f"{key}.members")
    elif isinstance(wanted.quantiles, str):
        matches = _matching(reader, wanted.quantiles, "quantiles")
        by_position = probabilities_in(matches, f"{key}.quantiles: in {source}")
        if not by_position:
            named = f"with a probability for {wanted.quantiles!r}"
            raise reader.column_error("quantiles", named, 0, reader.layout.other_columns)
        _require_central_column(reader, matches, by_position, f"{key}.quantiles: in {source}")
        found = Found(list(by_position), list(by_position.values()), f"{key}.quantiles")
    elif wanted.quantiles:
        positions = [reader.find(column, "quantiles") for column in wanted.quantiles.values()]
        found = Found(positions, [float(p) for p in wanted.quantiles], f"{key}.quantiles")
    else:
        setting = "column" if wanted.is_covariate else "point"
        origin = ONLY_NUMBERS if wanted.point is None else f"{key}.{setting}"
        found = Found([reader.find(wanted.point, setting)], [None], origin)

    if len(set(found.keys)) < len(found.keys):
        twice = next(one for one in found.keys if found.keys.count(one) > 1)
        names = [
            reader.name_of(i)
            for i, one in zip(found.positions, found.keys, strict=True)
            if one == twice
        ]
        raise StudyError(
            f"{found.origin}: in {source}, {' and '.join(names)} are both {describe(twice)}. Name "
            "only one of them."
        )
    return found


def describe(key: Key) -> str:
    if key is None:
        return "the value"
    return f"the member {key!r}" if isinstance(key, str) else f"the {100 * key:g}% quantile"


@dataclass(frozen=True)
class Match:
    heading: str
    starred: str  # the part of it that the pattern's stars stand for


def probabilities_in(matches: Mapping[int, Match], subject: str) -> dict[int, float]:
    """By position, the probability of each heading that gives one. `subject` starts a message."""
    if any(_BOUND.fullmatch(match.heading) for match in matches.values()):
        return _of_bounds(matches, subject)
    parts = {
        i: _NUMBER.fullmatch(match.starred)
        for i, match in matches.items()
        if re.search(r"\d", match.starred)
    }
    numbered = {i: part for i, part in parts.items() if part}
    forms = {(part[1], part[3]) for part in numbered.values()}
    numbers = {i: float(re.sub("[,_p]", ".", part[2])) for i, part in numbered.items()}
    are_percentages = max(numbers.values(), default=0) >= 1
    # q1 to q9 may be deciles, and q025 may be 2.5% or 25%.
    may_be_otherwise = are_percentages and (
        max(numbers.values()) < 50
        or any(re.fullmatch(r"0\d\d+", part[2]) for part in numbered.values())
    )
    if len(numbered) < len(parts) or len(forms) > 1 or may_be_otherwise:
        headings = ", ".join(matches[i].heading for i in parts)
        raise StudyError(
            f"{subject}, the headings {headings} do not plainly give probabilities or percentages. "
            "Name each column, as in `quantiles: {0.1: low, 0.9: high}`."
        )
    divisor = 100 if are_percentages else 1
    return {i: _checked(number / divisor, matches[i], subject) for i, number in numbers.items()}


def _require_central_column(
    reader: ColumnReader, matches: Mapping[int, Match], found: Mapping[int, float], subject: str
) -> None:
    """Without a median, a matching column that has no probability may be the central forecast."""
    others = [one for i, one in matches.items() if i not in found and reader.has_numbers(i)]
    if others and 0.5 not in found.values():
        raise StudyError(
            f"{subject}, the pattern matches {others[0].heading!r}, which gives no probability. "
            f"If it is the median, name each column, as in `quantiles: {{0.1: low, 0.5: "
            f"{others[0].heading}, 0.9: high}}`. If not, give a pattern that leaves it out."
        )


def _of_bounds(matches: Mapping[int, Match], subject: str) -> dict[int, float]:
    """`-lo-95` is the lower end of the central 95%. The model's own column is its median."""
    probabilities = {}
    models = {
        re.sub(r"-(lo|hi)-[\d.]+$", "", one.heading)
        for one in matches.values()
        if _BOUND.fullmatch(one.heading)
    }
    headings = {one.heading for one in matches.values()}
    if len(models) > 1:
        first, *_ = sorted(models)
        raise StudyError(
            f"{subject}, the pattern matches the models {', '.join(sorted(models))}. Choose one, "
            f"as in `quantiles: {first}-*`."
        )
    (model,) = models
    median = f"{model}-median" if f"{model}-median" in headings else model
    for position, match in matches.items():
        if bound := _BOUND.fullmatch(match.heading):
            side = -1 if bound[1] == "lo" else 1
            probabilities[position] = _checked(0.5 + side * float(bound[2]) / 200, match, subject)
        elif match.heading == median:
            probabilities[position] = 0.5
    return probabilities


def _checked(probability: float, match: Match, subject: str) -> float:
    if not 0 < probability < 1:
        raise StudyError(
            f"{subject}, the heading {match.heading!r} gives the probability {probability:g}, "
            "which is not between 0 and 1. Name each column that is wanted, as in "
            "`quantiles: {0.1: low, 0.9: high}`."
        )
    return round(probability, 12)


def _members(reader: ColumnReader, members: Sequence[str | int] | str | int) -> list[int]:
    if isinstance(members, str):
        return list(_matching(reader, members, "members"))
    assert not isinstance(members, int)
    return [reader.find(column, "members") for column in members]


def _matching(reader: ColumnReader, pattern: str, setting: str) -> dict[int, Match]:
    """The columns whose heading matches the pattern, in which * stands for any text."""
    layout = reader.layout
    matches = {}
    for position in reader.unfiltered_columns():
        # A heading may have several rows, such as one of units.
        for heading in (*reversed(layout.header.parts(position)), layout.header.at(position)):
            if heading and (match := _match(pattern, heading)):
                matches[position] = match
                break
    if not matches:
        raise reader.column_error(setting, f"for {pattern!r}", 0, layout.other_columns)
    return matches


@cache
def _match(pattern: str, heading: str) -> Match | None:
    parts = (r"\s*".join(map(re.escape, part.split(" "))) for part in pattern.strip().split("*"))
    match = re.fullmatch("(.*)".join(parts), heading, re.IGNORECASE)
    return Match(heading, _starred(match).casefold()) if match else None


def _starred(match: re.Match[str]) -> str:
    """What the stars stand for. A star within a number, as in `0.*`, stands for all of it."""
    parts = []
    for group, text in enumerate(match.groups(), start=1):
        before, after = match.string[: match.start(group)], match.string[match.end(group) :]
        start = re.search(r"((?<!\d)0[_p]|^\.|\d[.,])?\d*$", before) if text[:1].isdigit() else None
        end = re.match(r"\d*", after) if text[-1:].isdigit() else None
        parts.append(f"{start[0] if start else ''}{text}{end[0] if end else ''}")
    return "".join(parts)
