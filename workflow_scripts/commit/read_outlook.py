"""Read what the commitment needs besides the system."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.common.records import save
from scenario_dispatch.readers.formats import SystemOptions
from scenario_dispatch.readers.settings import ProfileSettings, SystemSettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data


def main(
    job: Job,
    system: SystemSettings,
    options: SystemOptions,
    wind: ProfileSettings,
    wind_scale: float,
) -> None:
    data = load_data(job.input)
    source = system.open()
    fleet = source.fleet(data.system.units, options.renewable_series)
    load_ahead = source.day_ahead("load")
    wind_ahead = wind.open(source).day_ahead()
    outlook = Outlook.of(
        data.system,
        data.wind,
        fleet,
        load_ahead.scaled(options.load_scale) if load_ahead else None,
        wind_ahead.scaled(wind_scale) if wind_ahead else None,
        data.solar,
    )
    save(job.output.outlook, outlook)


if __name__ == "__main__":
    run(main, globals())
