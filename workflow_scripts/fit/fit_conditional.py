"""Fit one window's conditional t."""

from scenario_dispatch.common.files import write_records
from scenario_dispatch.common.records import save
from scenario_dispatch.error_models.conditional import fit_on_history
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_observed
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, history_days: int, per_plant: bool) -> None:
    week = job.wildcards.week
    observed = load_observed(job.input, window.uncertain, window.lead_intervals)
    fit = fit_on_history(observed, week, window.days, history_days, per_plant)
    save(job.output.model, fit.model)
    save(job.output.fixed_on_history, fit.fixed)
    write_records(job.output.table, [{"week": week} | fit.parameters])


if __name__ == "__main__":
    run(main, globals())
