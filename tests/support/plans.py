"""A study's jobs, planned from the real rules, and run in this process."""

import os
import runpy
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ResourceSettings

import scenario_dispatch as sd
from scenario_dispatch.workflow import code_digest, origin, raw_files
from scenario_dispatch.workflow.fingerprint_record import FingerprintRecord
from scenario_dispatch.workflow.graph import LAST_STEP, JobGraph, Made
from scenario_dispatch.workflow.job import Job
from scenario_dispatch.workflow.settings import plan, sources
from scenario_dispatch.workflow.steps import PlannedJob
from support.workflow import ROOT

flows = []  # a Snakefile that includes the project's adds its `flow` here


def steps_of(more_rules=""):
    """The project's steps, with any further rules."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ):
        snakefile = Path(folder, "Snakefile")
        snakefile.write_text(
            f"include: {str(ROOT / 'Snakefile')!r}\n{more_rules}\n"
            "import support.plans\nsupport.plans.flows.append(flow)\n"
        )
        with SnakemakeApi() as api:
            api.workflow(ResourceSettings(), snakefile=snakefile, workdir=Path(folder)).list_rules()
            return list(flows.pop().graph.steps.values())


steps = cache(steps_of)


def planned(settings):
    """The studies by name, with all files seen afresh, as by a new run."""
    for cached in (code_digest.checksum, raw_files.raw_marks, sources._open_system):
        cached.cache_clear()
    for cached in (code_digest._version, code_digest.reached, code_digest.code_digest):
        cached.cache_clear()
    for cached in (code_digest.code_checksums, origin._software, origin._versions):
        cached.cache_clear()
    return plan.plan_studies(settings)


def graph_of(settings):
    """A new graph, and the base study."""
    return JobGraph(steps()), next(iter(planned(settings).values()))


def job_of(graph, step, study):
    return PlannedJob(graph.steps[step], study)


def jobs_up_to(graph, last):
    found = {last: None}
    queue = [last]
    while queue:
        new = [job for job in graph.upstream(queue.pop()) if job not in found]
        found |= dict.fromkeys(new)
        queue += new
    return list(found)


def name_of(job):
    own = job.wildcards
    return f"{own['week']}/{own['cell']}" if job.step.name == "dispatch" else job.step.name


def prints(settings):
    """The name of each job of the study, by its fingerprint."""
    graph, study = graph_of(settings)
    return {
        graph.fingerprint(job): name_of(job) for job in jobs_up_to(graph, graph.last_job(study))
    }


def to_run(before, settings):
    """What must run for `settings`, where the jobs `before` have run."""
    return {name for made, name in prints(settings).items() if made not in before}


def windows(settings):
    """The study, and its windows."""
    study = next(iter(planned(settings).values()))
    config = study.config
    system = study.sources.system.system(config.interval_minutes, study.is_network, False)
    wind = study.sources.wind.read()
    return study, [sd.make_window(system, wind, week, config.days) for week in study.weeks]


@cache
def main_of(step):
    return runpy.run_path(str(step.script))["main"]


class Named(SimpleNamespace):
    def get(self, name, default=None):
        return getattr(self, name, default)


def run_in_process(graph, job):
    """Call the script of a job, and of each job before it, unless its outputs exist."""

    def filled(pattern):  # a figure is a list of two files
        return list(map(filled, pattern)) if isinstance(pattern, list) else str(job.path(pattern))

    outputs = {name: filled(one) for name, one in job.step.output.items() if name != "fingerprint"}
    if all(Path(path).exists() for one in outputs.values() for path in np.ravel(one)):
        return
    for earlier in graph.upstream(job):
        run_in_process(graph, earlier)

    def paths(files):
        if isinstance(files, list):
            return [paths(file) for file in files]
        return str(files.path if isinstance(files, Made) else files)

    inputs = Named(**{name: paths(files) for name, files in graph.inputs(job).items()})
    record = FingerprintRecord(job.step.name, "", upstream={}, raw_files=[], code=[])
    main_of(job.step)(
        Job(inputs, Named(**outputs), Named(**job.wildcards), record), **graph.params(job)
    )


def run_here(project, last_step=LAST_STEP, **changes):
    """Run a new project's jobs without starting Python for each, which takes most of their time.

    No fingerprints are written, so the jobs' warnings are only logged, and reach no report.
    """
    with chdir(project.folder):
        graph, base = graph_of(project.settings | changes)
        variants = [] if last_step == LAST_STEP else base.variants.values()  # they have no report
        for study in (base, *variants):
            run_in_process(graph, job_of(graph, last_step, study))
