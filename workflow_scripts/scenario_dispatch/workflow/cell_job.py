"""Opening the inputs of a job that dispatches one cell in one window."""

from collections.abc import Mapping
from typing import Any

from scenario_dispatch.common.files import load
from scenario_dispatch.dispatch.replications import CellRuns
from scenario_dispatch.dispatch.solvers.merit import ModelCheck
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.loading import Data


def load_cell(snakemake: Any, settings: Mapping[str, Any]) -> CellRuns:
    files, week, cell = snakemake.input, snakemake.wildcards.week, snakemake.wildcards.cell
    setup = Data(files, settings).setup(week, Cell.named(cell), settings["options"])
    model = next((load(path, ErrorModel) for path in files.models), None)
    check = next((load(path, ModelCheck) for path in files.check), None)
    return CellRuns(setup, model, f"{cell} {week}", settings["solver"], check)
