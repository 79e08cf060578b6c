"""Reading the raw files."""

from dataclasses import replace

from scenario_dispatch.readers.formats import SOLAR_SOURCES, WIND_SOURCES, module_of, system_modules
from scenario_dispatch.workflow.settings.study import Settings, Study
from scenario_dispatch.workflow.steps.step import File, Needs, shared_step


@shared_step
def read_system(study: Study) -> Needs:
    config = study.config
    options = {
        "interval_minutes": config.interval_minutes,
        "network": study.is_network,
        "renewable_series": config.system.renewable_series,
    }
    source = study.system_settings
    settings = {"system": source, "options": options, "load_scale": config.load.scale}
    settings["cost_curves"] = config.system.cost_curves
    return Needs(settings, raw=study.system_files, code=system_modules(**source))


@shared_step
def fetch_wind(study: Study) -> Needs:
    system = (
        study.system_settings
        | {"solar": None}
        | ({} if study.wind.follows_load else {"load": None})
    )
    code = [*system_modules(**system), module_of(WIND_SOURCES[study.config.wind.source])]
    return Needs({"system": system, "wind": study.wind_settings}, raw=study.wind_files, code=code)


@shared_step
def read_wind(study: Study) -> Needs:
    source = fetch_wind.needs(study)
    settings = {**source.settings, "scale": study.config.wind.scale}
    return replace(source, settings=settings, follows={"fetched": downloads(study)})


@shared_step
def read_solar(study: Study) -> Needs:
    source, system = study.source_settings("solar"), study.system_settings
    settings = {"system": system, "solar": source, "scale": study.config.solar.scale}
    code = [*system_modules(**system), module_of(SOLAR_SOURCES[source["source"]])]
    return Needs(settings, raw=study.solar_files, code=code)


def downloads(study: Study) -> list[File]:
    return [fetch_wind.of(study)] if study.wind.downloads else []


def data(study: Study) -> dict[str, File]:
    files = {"system": read_system.of(study, "system"), "wind": read_wind.of(study, "wind")}
    return files | ({"solar": read_solar.of(study, "solar")} if study.has_solar else {})


def observations(study: Study) -> dict[str, File]:
    """What a fit reads. Wind alone needs no system, so another load leaves its fit as it is."""
    return {"wind": data(study)["wind"]} if study.config.uncertain == ["wind"] else data(study)


def window_settings(study: Study) -> Settings:
    """Those that cut a window from the data."""
    config = study.config
    return {"days": config.days, "lead": config.lead_intervals, "uncertain": config.uncertain}
