"""A study's variants: those that it writes out, and one for each value under `sweep`."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from scenario_dispatch.common.counts import MAX_VARIANTS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.validation import merged, parse_config

NOT_IN_A_VARIANT = ("study", "variants", "sweep")
LONGEST_KEY = 50  # in a variant's name, which has at most 80 characters
SHORT_WORD = re.compile(r"[\w.+-]{1,25}")


@dataclass(frozen=True)
class Variant:
    overrides: Mapping[str, Any]
    where: str  # begins its messages
    swept_key: tuple[str, ...] = ()  # by its sections

    def config(self, base: Config, name: str) -> Config:
        inherited = base.plain()
        inherited |= {"variants": {}, "sweep": {}, "trace": []}
        # Times and windows are not handed on, because a variant may have others.
        inherited["figures"]["week"] = None
        inherited["unit_output"] = base.unit_output is True
        # Its recorded config then runs as a study of its own, and not over the base study.
        inherited["study"] = f"{base.study[:39]}.{name[-40:] if self.swept_key else name[:40]}"
        with self.naming_errors():
            for key in NOT_IN_A_VARIANT:
                if key in self.overrides:
                    raise StudyError(f"{key}: cannot be set in a variant. Remove it.")
            return parse_config(merged(inherited, self.overrides))

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        try:
            yield
        except StudyError as error:
            raise StudyError(f"{self.where}{error}") from None


def variants_of(config: Config) -> dict[str, Variant]:
    """By the name of their folder."""
    variants = {
        name: Variant(overrides or {}, f"variants.{name}.")
        for name, overrides in config.variants.items()
    }
    for first, below in sorted(config.sweep.items()):
        # Only the outermost key may be dotted, since a user's names may hold dots.
        for key, values in _lists(tuple(first.split(".")), below):
            if len(variants) + len(values) > MAX_VARIANTS:
                raise StudyError(
                    f"sweep: a study may have at most {MAX_VARIANTS:,} variants. Give fewer values."
                )
            for i, (name, value) in enumerate(zip(_names(key, values), values, strict=True)):
                where = f"sweep.{'.'.join(key)}"
                if name in variants:
                    raise StudyError(f"{where}: gives the variant {name} twice. Remove one.")
                variants[name] = Variant(_nested(key, value), f"{where}, value {i + 1}: ", key)
    return variants


def _lists(key: tuple[str, ...], below: Any) -> Iterator[tuple[tuple[str, ...], list[Any]]]:
    if isinstance(below, Mapping) and below:
        for name in sorted(below, key=str):
            yield from _lists((*key, str(name)), below[name])
    elif isinstance(below, list) and below:
        yield key, below
    else:
        raise StudyError(f"sweep.{'.'.join(key)}: must be a list of values, such as [1, 2, 4].")


def _names(key: tuple[str, ...], values: list[Any]) -> list[str]:
    """Such as `wind.scale-2`. Values that do not suit a folder, such as paths, are numbered."""
    words = ["null" if value is None else str(value).lower() for value in values]
    differ_only_in_case = len(set(words)) < len(set(map(str, values)))
    if differ_only_in_case or not all(SHORT_WORD.fullmatch(word) for word in words):
        words = [f"value-{i + 1}" for i in range(len(values))]
    stem = re.sub(r"[^\w.+-]", "_", ".".join(key))[-LONGEST_KEY:].lstrip(".+-")
    return [f"{stem}-{word}" for word in words]


def _nested(key: tuple[str, ...], value: Any) -> dict[str, Any]:
    return {key[0]: _nested(key[1:], value) if key[1:] else value}
