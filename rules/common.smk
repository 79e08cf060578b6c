import re
import time

from scenario_dispatch.cells import Cell
from scenario_dispatch.workflow import raw_files, resources as needs, stamps
from scenario_dispatch.workflow.job import errors_since
from scenario_dispatch.workflow.plan import plan_studies
from scenario_dispatch.workflow.study import Study, fit_name

STUDIES = or_stop(plan_studies, config)
BASE = next(iter(STUDIES.values()))
STARTED = time.time()


onerror:
    for message in errors_since(Path("logs", BASE.name), STARTED):
        logger.error(f"The study stopped. {message}")


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    week=r"\d{4}-\d\d-\d\d",
    month=r"\d{4}-\d\d",
    fit=r"fixed-\d{4}-\d\d|conditional-\d{4}-\d\d-\d\d",
    size=r"\d+",
    cell=r"[^/]+",


def of(function):
    """Turn a function of the study into an input function."""
    return lambda wildcards: function(STUDIES[wildcards.study])


def stamp(script, settings=lambda study, w: {}, raw=lambda study: [], code=lambda study, w: []):
    """A rule's one param: its settings, and digests of its code and raw files."""

    def make(wildcards):
        study = STUDIES[wildcards.study]
        path = SCRIPTS / f"{script}.py"
        return stamps.stamp(path, settings(study, wildcards), raw(study), code(study, wildcards))

    return make


def nearby(paths):
    """Relative where possible, so that moving the study's folder changes nothing."""
    here = Path.cwd()
    return [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths]


def raw_input(files):
    """Raw files as inputs. The stamp follows their content, so their dates are ignored, and a
    path with braces, which Snakemake would take for a wildcard, can be left out."""
    return of(lambda s: [ancient(path) for path in nearby(files(s)) if "{" not in path])


def growing(amount):
    """A resource that doubles on each retry. `amount` is a number or a function of the study."""

    def resource(wildcards, attempt):
        study = STUDIES[wildcards.study]
        return needs.retried(amount(study, wildcards) if callable(amount) else amount, attempt)

    return resource


def strategy_code(cells):
    return sorted({f"strategies/{cell.entry.module}.py" for cell in cells})


def table(name, extension="csv"):
    return f"results/{{study}}/tables/{name}.{extension}"


# Where a study finds each step's file: its own, or the base study's if that is the same.


def system_file(study):
    return rules.read_system.output[0].format(study=study.owner(Study.system_settings))


def wind_file(study):
    maker = rules.aggregate_sites if study.uses_sites else rules.read_wind
    return maker.output[0].format(study=study.owner(Study.wind_lineage))


def model_file(study, fit, kind="model"):
    owner = study.owner(lambda s: s.fit_lineage(fit))
    maker = rules.fit_fixed if fit.startswith("fixed") else rules.fit_conditional
    period = fit.partition("-")[2]
    return maker.output[kind].format(study=owner, month=period, week=period)


def node_files(study, cells, weeks):
    wanted = [
        (fit_name(c.error_model, w), c.scenarios)
        for c in cells
        for w in weeks
        if c.entry.uses_nodes
    ]
    return [
        rules.optimise_nodes.output[0].format(
            study=study.owner(lambda s: s.node_lineage(fit)), fit=fit, size=size
        )
        for fit, size in dict.fromkeys(wanted)
    ]


def run_files(study, cells, weeks, kind="intervals"):
    owners = {cell: study.owner(lambda s: s.run_lineage(cell)) for cell in cells}
    return [
        rules.dispatch.output[kind].format(study=owners[cell], week=week, cell=cell.name)
        for week in weeks
        for cell in cells
    ]
