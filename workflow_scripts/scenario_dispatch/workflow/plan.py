"""From the config as Snakemake merged it to the studies that it names."""

import logging
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.raw_files import check_data
from scenario_dispatch.workflow.study import Study
from scenario_dispatch.workflow.validation import parse_config, parse_variant

log = logging.getLogger(__name__)


def plan_studies(raw: Mapping[str, Any]) -> dict[str, Study]:
    """The study, then its variants, by folder name."""
    config = parse_config(raw)
    base = Study(config.study, config)
    check_data(base)
    if config.wind.path is not None and not base.uses_sites:
        log.warning("wind.path is not used, because wind.source is not wind-toolkit.")
    if any((after - before).days < config.days for before, after in pairwise(config.weeks)):
        log.warning("Some of `weeks` overlap, so totals count their shared days more than once.")
    studies = {base.name: base}
    for name, overrides in config.variants.items():
        try:
            variant = Study(
                f"{base.name}/variants/{name}", parse_variant(config, name, overrides), base
            )
            check_data(variant)
        except StudyError as error:
            raise StudyError(f"variants.{name}.{error}") from None
        studies[variant.name] = variant
    return studies
