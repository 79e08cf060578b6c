"""Collecting what is known of a study's origin before any job runs."""

from scenario_dispatch.common.places import nearby
from scenario_dispatch.workflow.provenance import Origin, versions
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.software import software


def origin_of(study: Study) -> Origin:
    sources = study.sources
    return Origin(
        config=study.plain,
        load=sources.system.own_load,
        wind=sources.wind.described(),
        solar=sources.solar.described() if sources.solar else None,
        software=dict(sorted(software().items())),
        versions=versions(),
        files=nearby(study.all_files),
    )
