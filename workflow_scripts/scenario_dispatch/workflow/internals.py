"""Every use of Snakemake beyond its documented interfaces.

Read from the `workflow` object, which has no documented way to say:
- whether this is the main process or a job on a cluster;
- whether another workflow imports this one;
- the folder in which the command was typed, and the files of `--configfile`;
- which groups of jobs the profile has;
- which executor is about to run jobs: the Slurm plugin is known by the `__module__` of its
  settings, and cluster-generic by their `submit_cmd`, `status_cmd` and `cancel_cmd`;
- the Snakefile's own folder, `current_basedir`. The Snakefile reads that itself, since it decides
  which copy of this library is imported.

Read from the `rules` object, so that a fingerprint follows from the rule itself: `_rules`, which
lists them, and each one's `rule`, with its `input`, `params`, `script` and `basedir` as written.

Called by `cli.py`: `snakemake.cli.main`, so that the command takes all of Snakemake's options.

Read by the logger plugin, which may import nothing of this library. The events are documented, but
not these fields of their records:
- `stats` of RUN_INFO, `done` and `total` of PROGRESS, and `job_id` of JOB_FINISHED;
- `exception` of an error;
- `jobid`, `rule_name` and `log` of JOB_INFO and of JOB_ERROR, which also has `rule_msg` and `aux`;
- `job_error_info`, `aux_logs` and `external_jobid` of GROUP_ERROR;
- `quiet`, `verbose` and `dryrun` of its `common_settings`.
The workflow speaks to it through `snakemake.logging.logger`, with fields of its own in `extra`.

Read from `.snakemake/incomplete/`: the scheduler's IDs of jobs that a killed run left behind.

Changed, because no profile or hook can do it:
- `sys.executable`, only if its path has a space. Snakemake puts it into shell commands unquoted.
- cluster-generic's status and cancel commands, only if the profile has no status command.
  `profiles/generic` takes any submit command. A fixed status command
  would break those for unknown schedulers, and without one a killed job is waited for without end.
- `PATH`, with the Slurm plugin, so that it calls `sbatch` through `cluster/sbatch.py`.
  Snakemake gives no logger the reason for which a group of jobs was refused.
"""

import base64
import json
import shlex
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class DeclaredRule:
    name: str
    inputs: dict[str, Any]  # by name, as written
    params: dict[str, Any]
    has_unnamed: bool  # whether it has any other input or parameter
    output: Any  # as `rules.<name>.output`
    script: Path | None


class Internals:
    def __init__(self, workflow: Any, rules: Any) -> None:
        self._workflow = workflow
        self._rules = rules
        self.is_main_process: bool = workflow.is_main_process
        self.is_imported: bool = not workflow.modifier.is_main_snakefile()
        self.started_in = Path(workflow.rundir)
        self.config_files: list[Path] = list(map(Path, workflow.configfiles))

    def declared_rules(self) -> list[DeclaredRule]:
        found = []
        for name, proxy in self._rules._rules.items():
            rule = proxy.rule
            inputs, params = dict(rule.input.items()), dict(rule.params.items())
            named_inputs = sum(len(one) if isinstance(one, list) else 1 for one in inputs.values())
            has_unnamed = named_inputs < len(rule.input) or len(params) < len(rule.params)
            script = Path(str(rule.basedir), rule.script).resolve() if rule.script else None
            found.append(DeclaredRule(name, inputs, params, has_unnamed, proxy.output, script))
        return found

    def has_group(self, group: str) -> bool:
        return group in self._workflow.group_settings.group_components

    @property
    def executor_settings(self) -> Any:
        """None until the jobs are being planned, and in a dry run."""
        return None if self._workflow.output_settings.dryrun else self._workflow.executor_settings

    @property
    def uses_slurm_plugin(self) -> bool:
        return type(self.executor_settings).__module__ == "snakemake_executor_plugin_slurm"

    def set_cluster_commands(self, status: str, cancel: str) -> None:
        self.executor_settings.status_cmd = status
        self.executor_settings.cancel_cmd = cancel


def quote_python() -> None:
    if " " in sys.executable and Path(sys.executable).exists():
        sys.executable = shlex.quote(sys.executable)


def unfinished_jobs() -> dict[str, str]:
    """Return the scheduler's job ID for each output whose job was submitted and not seen to end."""
    folder = Path(".snakemake/incomplete")
    found = {}
    for path in folder.rglob("*"):
        with suppress(OSError, ValueError):  # a job that ends removes its files
            name = "".join(part.lstrip("@") for part in path.relative_to(folder).parts)
            if job := json.loads(path.read_bytes()).get("external_jobid"):
                found[base64.urlsafe_b64decode(name).decode()] = str(job)
    return found
