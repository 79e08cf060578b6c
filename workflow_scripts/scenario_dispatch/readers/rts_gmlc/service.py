"""Finds which rows of a table of generators or branches are in service."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import BLANKS, Table
from scenario_dispatch.readers.text import normalised
from scenario_dispatch.readers.unit_kinds import fleet_share

log = logging.getLogger(__name__)
_STATUS_COLUMNS = ("Status", "Gen Status", "In Service", "Available")
# The words that PowerWorld, MATPOWER, Egret and EIA use.
_IN = {"closed", "1", "true", "yes", "y", "on", "in", "inservice", "online", "active", "available"}
_IN |= {"op", "operating", "existing", "sb", "standby", *BLANKS}
_OUT = {"open", "0", "-1", "false", "no", "n", "off", "out", "outofservice", "offline", "inactive"}
_OUT |= {"unavailable", "os", "oa", "oos", "re", "retired", "mothballed", "planned"}


def in_service(table: Table, name_column: str, capacity_mw: Floats | None = None) -> Bools:
    """Which rows are in service. With `capacity_mw`, the warning gives the MW that are not."""
    for row, name in enumerate(table.texts(name_column)):
        if name.startswith("#"):
            cause = f"{name!r} is read as a name, not a comment. Delete the row to leave it out."
            log.warning(table.message(row, cause))

    column = table.first_present(_STATUS_COLUMNS)
    is_in_service = np.ones(len(table), bool)
    for row, text in enumerate(table.texts(column)):
        status = _parse_status(text)
        if status is None:
            raise table.error(
                row, f"'{column}' is {text[:40]!r}. Give 1 or Closed if in service, else 0 or Open."
            )
        is_in_service[row] = status

    is_out = ~is_in_service
    if is_out.any():
        if capacity_mw is None:
            size = f"{is_out.sum()} in all"
        else:
            size = fleet_share(is_out, capacity_mw, np.ones_like(is_out))
        cause = f"'{column}' says out of service, so the row is left out ({size})."
        log.warning(table.message(first_true(is_out), cause))
    return is_in_service


def _parse_status(text: str) -> bool | None:
    """True for in service, False for out of service, and None for an unknown word."""
    word = normalised(text)
    for spelling in (word, word.replace("-", "")):
        if spelling in _IN:
            return True
        if spelling in _OUT:
            return False
    return None
