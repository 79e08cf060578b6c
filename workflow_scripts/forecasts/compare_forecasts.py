"""Put each error model's skill beside its regret."""

from pathlib import Path

from scenario_dispatch.analysis.forecast_value import skill_and_value
from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.skill_table import write_skill_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.files import join_csv
from scenario_dispatch.figures.skill import skill
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, when: str, dpi: int) -> None:
    join_csv(job.output.days, job.input.scores)
    results = Results(read_table(job.input.days))
    write_table(job.output.skill, skill_and_value(results, read_table(job.output.days)))
    table = read_table(job.output.skill)
    for path in job.output.typeset:
        write_skill_table(Path(path), table, results.days_run, when)
    save_figure(skill(table), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
