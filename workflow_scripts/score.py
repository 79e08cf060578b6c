"""Score one error model's forecasts, day by day."""

from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.common.files import write_records
from scenario_dispatch.strategies.cells import model_named
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data, by_stem

with job(globals()) as (snakemake, settings):
    data, models = Data(snakemake.input, settings), by_stem(snakemake.input.models)
    name, rows = model_named(snakemake.wildcards.error_model), []
    for week, fit in settings["fits"].items():
        days = daily_scores(data.setup(week), data.model(models[fit], week))
        rows += [{"error_model": name, "week": week} | day for day in days]
    write_records(snakemake.output.days, rows)
