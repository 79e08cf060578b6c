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
SCRIPTS = "workflow_scripts"
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
COMMAND = [sys.executable, "-c", "from scenario_dispatch.cli import main; main()"]
DIRECT = {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
SMALL = {
    "system": {"path": "grid"},
    "interval_minutes": 60,
    "balancing": {"fast_units": False},
    "weeks": ["2020-07-02"],
    "days": 1,
    "scenarios": [3],
    "replications": 2,
    "baselines": ["perfect"],
    "figures": {"dpi": 50},
}


def environment():
    """Without bytecode, each job would compile the library again."""
    return {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"} | DIRECT


def attempt(command, folder):
    """The exit status and all that was printed."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    return done.returncode, done.stdout


def run(command, folder):
    status, output = attempt(command, folder)
    assert status == 0, output
    return output


def commands(folder, **texts):
    """Put stand-ins for a scheduler's commands into the folder's bin/."""
    (folder / "bin").mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / "bin" / name).write_text(text)
        (folder / "bin" / name).chmod(0o755)


class Project:
    """The workflow with a small system beside it. With `own_code`, a test may edit the code."""

    def __init__(self, folder, settings=SMALL, runner=SNAKEMAKE, own_code=False, **system):
        self.folder, self.settings, self.runner = Path(folder), settings, runner
        for name in ("rules", "config", "profiles", "envs"):
            shutil.copytree(ROOT / name, self.folder / name)
        (shutil.copytree if own_code else os.symlink)(ROOT / SCRIPTS, self.folder / SCRIPTS)
        shutil.copy(ROOT / "Snakefile", self.folder)
        write_system(self.folder / "grid", **system)

    def command(self, *arguments, **changes):
        text = yaml.safe_dump(self.settings | changes, sort_keys=False)
        (self.folder / "study.yaml").write_text(text)
        cores = [] if "--cores" in arguments else ["--cores", "2"]
        return [*self.runner, *arguments, *cores, "--configfile", "study.yaml"]

    def attempt(self, *arguments, **changes):
        return attempt(self.command(*arguments, **changes), self.folder)

    def run(self, *arguments, **changes):
        return run(self.command(*arguments, **changes), self.folder)

    def planned(self, **changes):
        """The number of jobs of each rule that would run, and the cells among them."""
        output = self.run("--dry-run", **changes)
        rules = Counter(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))
        return rules, sorted(re.findall(r"wildcards: .*week=(\S+), cell=(\S+)", output))

    def table(self, name, study="default"):
        return pd.read_csv(self.folder / "results" / study / "tables" / f"{name}.csv")

    def files(self, below="results"):
        paths = filter(Path.is_file, (self.folder / below).rglob("*"))
        return {
            str(path.relative_to(self.folder)): path.read_bytes()
            for path in paths
            if ".fingerprints" not in path.parts
        }
