"""Put the workflow inside the wheel, laid out as in the checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = (
    "Snakefile",
    "rules/**/*",
    "workflow_scripts/*.py",
    "config/*",
    "envs/*",
    "profiles/*/*",
)


class WorkflowFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # which runs the checkout itself
            return
        root = Path(self.root)
        for pattern in PATTERNS:
            for path in filter(Path.is_file, root.glob(pattern)):
                target = f"scenario_dispatch/pipeline/{path.relative_to(root).as_posix()}"
                build_data["force_include"][str(path)] = target
