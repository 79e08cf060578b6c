"""A study's jobs and data, from the library alone."""

import scenario_dispatch as sd
from scenario_dispatch.workflow import code_digest, fingerprints
from scenario_dispatch.workflow.settings import plan, study
from scenario_dispatch.workflow.steps.report import report


def planned(settings):
    """The studies by name, with all files seen afresh, as by a new run."""
    for cached in (code_digest.checksum, fingerprints.raw_marks, study._open_system):
        cached.cache_clear()
    for cached in (code_digest._version, code_digest.reached, code_digest.code_digest):
        cached.cache_clear()
    return plan.plan_studies(settings)


def jobs_up_to(last):
    found = [last]
    for job in found:
        found += [one for one in job.upstream if one not in found]
    return found


def name_of(job):
    own = dict(job.wildcards)
    return f"{own['week']}/{own['cell']}" if job.step == "dispatch" else job.step


def prints(settings):
    """The name of each job of the study, by its fingerprint."""
    first = next(iter(planned(settings).values()))
    return {fingerprints.fingerprint(job): name_of(job) for job in jobs_up_to(report.of(first).job)}


def to_run(before, settings):
    """What must run for `settings`, where the jobs `before` have run."""
    return {name for made, name in prints(settings).items() if made not in before}


def windows(settings):
    """The study, and its windows."""
    first = next(iter(planned(settings).values()))
    config = first.config
    system = first.system.system(config.interval_minutes, first.is_network, False)
    wind = first.wind.read()
    return first, [sd.make_window(system, wind, week, config.days) for week in first.weeks]
