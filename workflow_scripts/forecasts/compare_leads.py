"""Put each error model's regret at each lead in one table, and draw it."""

import pandas as pd

from scenario_dispatch.analysis.forecast_value import regret_by_lead
from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.figures.leads import regret_against_lead
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import BASE, SweptLead


def main(job: Job, variants: list[str], leads: list[SweptLead], dpi: int) -> None:
    paths = {BASE: job.input.base} | dict(zip(variants, job.input.variants, strict=True))
    results = {lead.variant: Results(read_table(paths[lead.variant])) for lead in leads}
    write_table(job.output.table, regret_by_lead(pd.DataFrame(leads), results))
    save_figure(regret_against_lead(read_table(job.output.table)), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
