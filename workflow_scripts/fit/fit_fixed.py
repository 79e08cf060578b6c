"""Fit one month's t."""

from scenario_dispatch.common.files import write_records
from scenario_dispatch.common.records import save
from scenario_dispatch.error_models.fixed import fit_fixed
from scenario_dispatch.error_models.quality import fit_quality
from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_observed


def main(job: Job, uncertain: list[str], lead_intervals: int, per_plant: bool) -> None:
    month = job.wildcards.month
    observed = load_observed(job.input, uncertain, lead_intervals)
    model = fit_fixed(observed, month, per_plant=per_plant)
    rows = fit_quality(month_sample(observed, month).day_mw.sum(axis=1), model)
    save(job.output.model, model)
    write_records(job.output.table, [{"month": month} | row for row in rows])


if __name__ == "__main__":
    run(main, globals())
