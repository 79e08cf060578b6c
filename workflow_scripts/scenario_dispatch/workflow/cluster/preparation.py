"""What the main process does on a cluster before it plans any job."""

import logging
import os
import shlex
import subprocess
import time

from snakemake.logging import logger

from scenario_dispatch.workflow.cluster import schedulers
from scenario_dispatch.workflow.cluster.sbatch import keep_refusals
from scenario_dispatch.workflow.internals import Internals, unfinished_jobs

log = logging.getLogger(__name__)
STATUS = "scenario-dispatch-status"
POLL_SECONDS = 5


def prepare_cluster(snakemake: Internals, study: str) -> None:
    settings = snakemake.executor_settings
    if snakemake.uses_slurm_plugin:
        logger.info("", extra={"refusal": keep_refusals()})
        wait_for_earlier_jobs(f"{STATUS} slurm", study)
    elif getattr(settings, "submit_cmd", None):
        if not settings.status_cmd:
            _match_commands(snakemake, settings.submit_cmd, settings.cancel_cmd)
        if settings.status_cmd:
            wait_for_earlier_jobs(settings.status_cmd, study)


def _match_commands(snakemake: Internals, submit: str, cancel: str | None) -> None:
    if scheduler := schedulers.scheduler_of(submit):
        os.environ[schedulers.SCHEDULER] = scheduler
        if cancel in (None, "", "qdel"):  # profiles/generic comes with qdel
            cancel = "scenario-dispatch-cancel"
        snakemake.set_cluster_commands(f"{STATUS} {scheduler}", str(cancel))
    else:
        log.warning(
            "No status command is known for this submit command, so a job that the scheduler kills "
            "will be waited for without end. Set cluster-generic-status-cmd in the profile."
        )


def wait_for_earlier_jobs(status_command: str, study: str) -> None:
    """Wait for the jobs of a run that was killed. What they finish is not submitted again."""

    def is_running(job: str) -> bool:
        command = f"{status_command} {shlex.quote(job)}"
        answer = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
        return answer.stdout.strip() == schedulers.RUNNING

    own = {
        job
        for path, job in unfinished_jobs().items()
        if f"/{study}/.fingerprints/" in path or f"/{study}/variants/" in path
    }
    if running := sorted(filter(is_running, own)):
        logger.warning(
            f"An earlier run of this study still has jobs in the queue: {', '.join(running)}. "
            "Waiting for them to end. Cancel them if you would rather not wait."
        )
    while running:
        time.sleep(POLL_SECONDS)
        running = list(filter(is_running, running))
