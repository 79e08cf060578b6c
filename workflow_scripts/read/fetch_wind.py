"""Download the wind's files, and list them."""

from scenario_dispatch.common.files import write_text
from scenario_dispatch.readers.settings import ProfileSettings, SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, system: SystemSettings, wind: ProfileSettings) -> None:
    files = wind.open(system.open()).fetch()
    write_text(job.output.listing, "".join(f"{file}\n" for file in files))


if __name__ == "__main__":
    run(main, globals())
