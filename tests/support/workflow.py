"""Running the workflow as a user does, in a folder of the test's own."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import yaml

from support.system_files import write_system

ROOT = Path(__file__).parents[2]
SMALL = {
    "system": {"path": "grid"},
    "interval_minutes": 60,
    "weeks": ["2020-07-02"],
    "days": 1,
    "scenarios": [3],
    "replications": 2,
    "baselines": ["perfect"],
    "figures": {"dpi": 50},
}


class Project:
    """A copy of the workflow, so that tests can edit its code, with a small system beside it."""

    def __init__(self, folder, settings=SMALL, **system):
        self.folder, self.settings = Path(folder), settings
        for name in ("rules", "config", "profiles", "workflow_scripts"):
            shutil.copytree(ROOT / name, self.folder / name)
        shutil.copy(ROOT / "Snakefile", self.folder)
        write_system(self.folder / "grid", **system)

    def command(self, *arguments, **changes):
        text = yaml.safe_dump(self.settings | changes, sort_keys=False)
        (self.folder / "study.yaml").write_text(text)
        cores = [] if "--cores" in arguments else ["--cores", "2"]
        return [sys.executable, "-m", "snakemake", *arguments, *cores, "--configfile", "study.yaml"]

    def attempt(self, *arguments, **changes):
        """The exit status and all that was printed."""
        done = subprocess.run(
            self.command(*arguments, **changes),
            cwd=self.folder,
            env=os.environ | {"NO_PROXY": "127.0.0.1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        return done.returncode, done.stdout

    def run(self, *arguments, **changes):
        status, output = self.attempt(*arguments, **changes)
        assert status == 0, output
        return output

    def planned(self, **changes):
        """The number of jobs of each rule that would run, and the cells among them."""
        output = self.run("--dry-run", **changes)
        rules = Counter(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))
        return rules, sorted(re.findall(r"wildcards: .*week=(\S+), cell=(\S+)", output))

    def table(self, name, study="default"):
        return pd.read_csv(self.folder / "results" / study / "tables" / f"{name}.csv")

    def files(self, below="results"):
        paths = filter(Path.is_file, (self.folder / below).rglob("*"))
        return {str(path.relative_to(self.folder)): path.read_bytes() for path in paths}
