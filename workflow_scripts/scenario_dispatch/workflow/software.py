"""Which version and git commit of this package is running, and whether it has been edited."""

import base64
import hashlib
import json
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

BUILT_FROM = "built_from.json"  # `hatch_build.py` puts it into a wheel, beside this file


def software() -> dict[str, Any]:
    """`commit` and `edited` are None for a copy of the source without its git history."""
    here = Path(__file__).resolve().parent
    package = metadata.distribution("scenario-dispatch")
    if (here / BUILT_FROM).is_file():
        state = json.loads((here / BUILT_FROM).read_bytes())
        state["edited"] = _differs_from_wheel(package) or state["edited"]
    else:
        state = git_state(here.parents[2])
    return {"version": package.version, **state}


def git_state(root: Path) -> dict[str, Any]:
    """Read a checkout's commit. A folder that only lies within another repository has none."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        if (root / ".git").exists():
            changes = git("status", "--porcelain", "--untracked-files=no")
            return {"commit": git("rev-parse", "HEAD"), "edited": bool(changes)}
    except (OSError, subprocess.CalledProcessError):
        pass
    return {"commit": None, "edited": None}


def _differs_from_wheel(package: metadata.Distribution) -> bool:
    for file in package.files or []:
        if file.hash and file.parts[0] == "scenario_dispatch":
            digest = hashlib.new(file.hash.mode, file.read_binary()).digest()
            if base64.urlsafe_b64encode(digest).decode().rstrip("=") != file.hash.value:
                return True
    return False
