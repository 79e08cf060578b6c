"""Config files as people save them, and the faults that Snakemake would hide or crash on."""

import hashlib
import logging
from pathlib import Path

import yaml

from scenario_dispatch.common.files import atomic
from scenario_dispatch.common.places import HOME
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)
CONFIG = Path("config/config.yaml")
MAX_BYTES = 2**21
# With every alias written out.
MAX_DEPTH = 50
MAX_VALUES = 500_000


def base_configs(started_in: Path) -> list[Path]:
    """Find the base configs. With `--directory`, one may be where the command was typed."""
    left = started_in / CONFIG
    used = CONFIG if CONFIG.is_file() else HOME / CONFIG
    if not left.is_file() or left.read_bytes() == used.read_bytes():
        return [used]
    if used != CONFIG:
        return [used, left]
    log.warning(
        f"{left} is not used, because --directory has its own {CONFIG.resolve()}. Edit that "
        "one, or give this one with --configfile."
    )
    return [used]


def readable(path: Path, directory: Path = Path()) -> Path:
    """Check the file. Return it, or a UTF-8 copy of it under the working `directory`."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise StudyError(f"{path}: is over 2 MiB, the limit for a config. Split the study.")
        data = path.read_bytes()
    except OSError as error:
        raise StudyError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    text = decode(data)
    _check(path, text)
    if text.encode() == data.replace(b"\r\n", b"\n"):
        return path
    digest = hashlib.sha256(data).hexdigest()[:16]
    copy = directory / ".snakemake" / "configs" / digest / path.name
    if not copy.exists():
        with atomic(copy, shared=True) as file:
            file.write(text.encode())
    return copy


def _check(path: Path, text: str) -> None:
    try:
        _require_limited(path, text)
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise StudyError(
            f"{path}, line {line}: is not YAML ({error.problem}). Indent with spaces, close each "
            "bracket, and put Windows paths in single quotes."
        ) from None
    except yaml.YAMLError:
        raise StudyError(f"{path}: is not a text file. Save it as plain text.") from None
    seen = set()
    queue = [root]
    while queue:
        node = queue.pop()
        if node is not None and id(node) not in seen:
            seen.add(id(node))
            queue += _children(path, node)


def _require_limited(path: Path, text: str) -> None:
    """Follow the parser's events, since building the nodes would recurse."""
    anchored: dict[str | None, tuple[int, int]] = {}  # the count of its values, and its depth
    opened: list[tuple[str | None, int]] = []  # each open list or section, and the values before it
    depths = [0]  # of what has been closed within each of those
    values = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        where = f"{path}, line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
            depths.append(0)
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), depth = opened.pop(), depths.pop() + 1
            anchored[anchor] = values - before, depth
            depths[-1] = max(depths[-1], depth)
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in opened):
                raise StudyError(f"{where}: *{event.anchor} refers to itself. Write the value out.")
            count, depth = anchored.get(event.anchor, (0, 0))
            values += count
            depths[-1] = max(depths[-1], depth)
        values += 1
        if len(opened) + depths[-1] > MAX_DEPTH:
            raise StudyError(f"{where}: is nested over {MAX_DEPTH} deep. Remove some brackets.")
        if values > MAX_VALUES:
            raise StudyError(
                f"{where}: with its aliases written out, the file has over {MAX_VALUES:,} values. "
                "Use fewer aliases, or split the study."
            )


def _children(path: Path, node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    if isinstance(node, yaml.MappingNode):
        names = set()
        for key, _ in node.value:
            if (name := str(key.value)) in names and name != "<<":
                raise StudyError(
                    f"{path}, line {key.start_mark.line + 1}: `{name}` is given twice, and "
                    "the second would replace the first. Merge the two."
                )
            names.add(name)
        return [value for _, value in node.value]
    if node.tag.endswith(":timestamp"):
        try:
            yaml.safe_load(node.value)
        except ValueError:
            line = node.start_mark.line + 1
            raise StudyError(f"{path}, line {line}: {node.value} is no date. Correct it.") from None
    return []
