"""The day-ahead commitment."""

from collections.abc import Sequence

from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps.read import data, read_system, read_wind
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step


@shared_step
def read_outlook(study: Study) -> Needs:
    system, wind = read_system.needs(study), read_wind.needs(study)
    settings = {**wind.settings, **system.settings}
    settings["renewable_series"] = study.config.system.renewable_series
    return Needs(settings, data(study), study.outlook_files, [*system.code, *wind.code])


@shared_step
def commit(study: Study, week: str) -> Needs:
    costs = study.config.costs.model_dump(exclude={"reserve"})
    follows = {
        "system": read_system.of(study, "system"),
        "outlook": read_outlook.of(study, "outlook"),
    }
    return Needs({"costs": costs, "days": study.config.days}, follows)


def schedules(study: Study, weeks: Sequence[str]) -> list[File]:
    return [commit.of(study, "schedule", week=week) for week in weeks if study.is_committed]
