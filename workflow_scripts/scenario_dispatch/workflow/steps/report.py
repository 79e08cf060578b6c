"""The record and the report, which ask for everything else."""

from collections.abc import Callable

from scenario_dispatch.common.places import LIBRARY, nearby
from scenario_dispatch.workflow.provenance import versions
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.software import software
from scenario_dispatch.workflow.steps import figures, tables, trace
from scenario_dispatch.workflow.steps.dispatch import totals
from scenario_dispatch.workflow.steps.read import downloads
from scenario_dispatch.workflow.steps.step import Needs, Step, step


@step
def record_config(study: Study) -> Needs:
    return Needs(study.plain)


@step
def record(study: Study) -> Needs:
    own = study.own_files(*study.config.strategies) + study.model_files(*study.config.error_models)
    files = list(dict.fromkeys(study.data_files + own))
    settings = {"config": study.plain, "versions": versions(), "files": nearby(files)}
    settings["software"] = software()
    settings |= {"wind": study.wind.described(), "load": study.system.own_load}
    settings |= {"solar": study.solar.described()} if study.solar else {}
    return Needs(settings, {"fetched": downloads(study), "runs": totals(study)}, files)


ALWAYS = [
    record_config,
    record,
    tables.merge_runs,
    tables.merge_series,
    tables.merge_fits,
    tables.list_inputs,
    tables.summarise,
    tables.check_result,
    figures.plot_inputs,
    figures.plot_runs,
    figures.plot_findings,
]
# Which studies have a further table, and its figures. A variant has the table alone.
SOMETIMES: list[tuple[Callable[[Study], object], list[Step]]] = [
    (lambda s: s.is_network, [tables.merge_network, figures.plot_network]),
    (
        lambda s: "conditional" in s.config.error_models,
        [tables.calibrate, figures.plot_calibration],
    ),
    (lambda s: s.config.error_models != ["fixed"], [tables.compare_forecasts, figures.plot_skill]),
    (
        lambda s: s.is_network and "margin" in s.config.baselines,
        [tables.merge_runs, figures.plot_congestion],
    ),
    (lambda s: s.variants, [tables.merge_sweep, figures.plot_sweep]),
    (lambda s: s.wind.has_sites, [tables.list_sites, figures.plot_sites]),
    (lambda s: s.is_committed, [tables.merge_schedules, figures.plot_schedule]),
    (lambda s: s.config.trace, [trace.merge_traces]),
    (lambda s: s.has_metered_data, [tables.check_data]),
    (lambda s: s.has_metered_data or s.file_models, [tables.show_reading]),
]
POSSIBLE = ALWAYS + [one for _, steps in SOMETIMES for one in steps]


@step
def report(study: Study) -> Needs:
    own = ALWAYS + [one for applies, steps in SOMETIMES if applies(study) for one in steps]
    variants = [
        one.of(variant)
        for variant in study.variants.values()
        for one in (
            record_config,
            record,
            *(steps[0] for applies, steps in SOMETIMES if applies(variant)),
        )
    ]
    names = sorted(study.variants)
    warnings = [
        tables.check_result.of(one) for one in (study, *map(study.variants.__getitem__, names))
    ]
    return Needs(
        {"variants": names},
        {"results": [one.of(study) for one in own], "variants": variants, "warnings": warnings},
        code=[f"report/{path.name}" for path in LIBRARY.glob("report/*.*")],
    )
