"""Checks settings with pydantic, and puts each of its errors into one plain sentence."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from scenario_dispatch.errors import StudyError

T = TypeVar("T", bound=BaseModel)
_WORDING = {
    "less_than": "must be below {lt}",
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be {ge} or more",
    "less_than_equal": "must be at most {le}",
    "missing": "must be given",
    "too_short": "needs at least one item",
    "too_long": "must have at most {max_length} items",
    "dict_type": "must map each name to its settings",
    "model_type": "must be a section of keys and values",
}


def checked(
    kind: type[T],
    given: Any,
    section: str = "",
    own_wording: Callable[[str, str], str | None] = lambda key, fault: None,
) -> T:
    """`own_wording` may give a better message for a key and pydantic's name of its fault."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        messages = []
        for one in error.errors():
            # The tags of a union are in brackets, and positions in a list are numbers.
            path = (part for part in (section, *one["loc"]) if isinstance(part, str))
            key = ".".join(part for part in path if part[:1] not in ("", "["))
            messages.append(own_wording(key, one["type"]) or _message(key, one))
        raise StudyError(" ".join(dict.fromkeys(messages))) from None


def _message(key: str, error: Any) -> str:
    kind, given, limits = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return f"{key}: unknown key. config/config.yaml lists them all."
    if kind == "string_pattern_mismatch":
        is_address = "http" in limits["pattern"]
        rule = "start with http:// or https://" if is_address else "be letters, digits and _ . + -"
        return f"{key}: must {rule}, not {given!r}."
    if kind in _WORDING:
        numbers = {k: f"{v:,.10g}" for k, v in limits.items() if isinstance(v, int | float)}
        rule = _WORDING[kind].format(**numbers)
    else:
        rule = error["msg"].replace("Input should", "must").removeprefix("Value error, ")
    if kind in ("missing", "too_long"):
        return f"{key}: {rule}."
    return f"{key}: {rule}, not {str(given)[:60]}."
