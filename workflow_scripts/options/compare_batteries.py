"""Put what each size of battery saves beside what each forecast saves, and draw both."""

import pandas as pd

from scenario_dispatch.analysis.battery_worth import battery_equivalents, battery_savings
from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.figures.balancing import saving_against_power
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import BASE, SweptBatteries


def main(job: Job, variants: list[str], sizes: list[SweptBatteries], dpi: int) -> None:
    output = job.output
    paths = {BASE: job.input.base} | dict(zip(variants, job.input.variants, strict=True))
    results = {size.variant: Results(read_table(paths[size.variant])) for size in sizes}
    write_table(output.savings, battery_savings(pd.DataFrame(sizes), results))
    write_table(output.equivalents, battery_equivalents(pd.DataFrame(sizes), results))
    figure = saving_against_power(read_table(output.savings), read_table(output.equivalents))
    save_figure(figure, output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
