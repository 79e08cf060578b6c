"""Put the workflow inside the wheel, laid out as in the checkout, and record its git commit."""

import json
import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PATTERNS = (
    "Snakefile",
    "constraints.txt",
    "rules/**/*",
    "config/*",
    "envs/*",
    "profiles/*/*",
)


class WorkflowFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # which runs the checkout itself
            return
        root = Path(self.root)
        paths = [path for pattern in PATTERNS for path in root.glob(pattern) if path.is_file()]
        # The folders of scripts are those that are not packages.
        scripts = root.glob("workflow_scripts/*/*.py")
        paths += [path for path in scripts if not (path.parent / "__init__.py").exists()]
        for path in paths:
            target = f"scenario_dispatch/pipeline/{path.relative_to(root).as_posix()}"
            build_data["force_include"][str(path)] = target
        library = root / "workflow_scripts/scenario_dispatch"
        software = runpy.run_path(str(library / "workflow/software.py"))
        self._folder = tempfile.TemporaryDirectory()  # it must last until the wheel is written
        record = Path(self._folder.name, software["BUILT_FROM"])
        record.write_text(json.dumps(software["git_state"](root)))
        build_data["force_include"][str(record)] = f"scenario_dispatch/workflow/{record.name}"
