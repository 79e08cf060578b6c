"""Reading the raw files."""

from dataclasses import replace

from scenario_dispatch.readers.formats import WIND_SOURCES, module_of, system_format
from scenario_dispatch.workflow.step import File, Needs, shared_step
from scenario_dispatch.workflow.study import Study


@shared_step
def read_system(study: Study) -> Needs:
    config = study.config
    settings = {
        "path": config.system.path,
        "interval_minutes": config.interval_minutes,
        "network": config.network,
        "renewable_series": config.system.renewable_series,
    }
    code = [module_of(system_format(config.system.path))]
    return Needs(settings, raw=study.system_files, code=code)


@shared_step
def fetch_wind(study: Study) -> Needs:
    config = study.config
    formats = system_format(config.system.path), WIND_SOURCES[config.wind.source]
    settings = {"system": config.system.path, "wind": study.wind_settings}
    return Needs(settings, raw=study.wind_files, code=[*map(module_of, formats)])


@shared_step
def read_wind(study: Study) -> Needs:
    source = fetch_wind.needs(study)
    settings = {**source.settings, "scale": study.config.wind.scale}
    return replace(source, settings=settings, follows={"fetched": downloads(study)})


def downloads(study: Study) -> list[File]:
    return [fetch_wind.of(study)] if study.wind.downloads else []


def data(study: Study) -> dict[str, File]:
    return {"system": read_system.of(study, "system"), "wind": read_wind.of(study, "wind")}
