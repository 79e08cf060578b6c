"""List the conditional model's coefficients for each window."""

from scenario_dispatch.common.files import join_csv
from scenario_dispatch.workflow.job import Job, run


def main(job: Job) -> None:
    join_csv(job.output.table, job.input.tables)


if __name__ == "__main__":
    run(main, globals())
