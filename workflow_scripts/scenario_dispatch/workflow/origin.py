"""Collecting what is known of a study's origin before any job runs."""

from functools import cache

from scenario_dispatch.common.places import nearby
from scenario_dispatch.workflow.provenance import Origin, versions
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.software import software

# All variants have the same, and finding them takes longer than planning a variant does.
_software = cache(lambda: dict(sorted(software().items())))
_versions = cache(versions)


def origin_of(study: Study) -> Origin:
    sources = study.sources
    return Origin(
        config=study.plain,
        load=sources.system.own_load,
        wind=sources.wind.described(),
        solar=sources.solar.described() if sources.solar else None,
        software=_software(),
        versions=_versions(),
        files=nearby(study.all_files),
    )
