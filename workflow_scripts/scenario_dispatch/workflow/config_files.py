"""Faults in a config file's text, which Snakemake's loader would hide or show as a traceback."""

from pathlib import Path

import yaml

from scenario_dispatch.errors import StudyError
from scenario_dispatch.storage import PathLike


def check_config_file(path: PathLike) -> None:
    try:
        root = yaml.compose(Path(path).read_text(encoding="utf-8"), yaml.SafeLoader)
    except UnicodeDecodeError:
        raise StudyError(f"{path}: is not UTF-8 text. Save it as UTF-8.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise StudyError(
            f"{path}, line {line}: is not YAML ({error.problem}). Indent with spaces, close each "
            "bracket, and put Windows paths in single quotes."
        ) from None
    except (OSError, yaml.YAMLError):
        return  # Snakemake reports these plainly
    seen, queue = set(), [root]
    while queue:
        if (node := queue.pop()) is not None and id(node) not in seen:
            seen.add(id(node))
            queue += _children(path, node)


def _children(path: PathLike, node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    if isinstance(node, yaml.MappingNode):
        names = [str(key.value) for key, _ in node.value]
        for i, (key, _) in enumerate(node.value):
            if names[i] in names[:i] and names[i] != "<<":
                raise StudyError(
                    f"{path}, line {key.start_mark.line + 1}: `{names[i]}` is given twice, and "
                    "the second would replace the first. Merge the two."
                )
        return [value for _, value in node.value]
    if node.tag.endswith(":timestamp"):
        try:
            yaml.safe_load(node.value)
        except ValueError:
            line = node.start_mark.line + 1
            raise StudyError(f"{path}, line {line}: {node.value} is no date. Correct it.") from None
    return []
