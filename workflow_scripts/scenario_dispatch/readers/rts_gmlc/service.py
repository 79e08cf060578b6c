"""Which rows of a table are in service."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.readers.table import BLANKS, Table, key
from scenario_dispatch.readers.unit_kinds import fleet_share

log = logging.getLogger(__name__)
_COLUMNS = ("Status", "Gen Status", "In Service", "Available")
# As PowerWorld, MATPOWER, Egret and EIA write it.
_IN = {"closed", "1", "true", "yes", "y", "on", "in", "inservice", "online", "active", "available"}
_IN |= {"op", "operating", "existing", "sb", "standby", *BLANKS}
_OUT = {"open", "0", "-1", "false", "no", "n", "off", "out", "outofservice", "offline", "inactive"}
_OUT |= {"unavailable", "os", "oa", "oos", "re", "retired", "mothballed", "planned"}


def in_service(table: Table, name_column: str, capacity_mw: Floats | None = None) -> Bools:
    for row, name in enumerate(table.texts(name_column)):
        if name.startswith("#"):
            cause = f"{name!r} is taken as a name, not a comment. Delete the row to leave it out."
            log.warning(table.error(row, cause))
    column = next(filter(table.has, _COLUMNS), _COLUMNS[0])
    texts = table.texts(column)
    words = [key(text) if key(text) in _IN | _OUT else key(text).replace("-", "") for text in texts]
    for row in [row for row, word in enumerate(words) if word not in _IN | _OUT][:1]:
        raise table.error(
            row,
            f"'{column}' is {texts[row][:40]!r}. Give 1 or Closed if in service, else 0 or Open.",
        )
    running = np.array([word in _IN for word in words], bool)
    for row in np.flatnonzero(~running)[:1].tolist():
        size = f"{(~running).sum()} in all"
        if capacity_mw is not None:
            size = fleet_share(~running, capacity_mw, np.ones_like(running))
        cause = f"'{column}' says out of service, so the row is left out ({size})."
        log.warning(table.error(row, cause))
    return running
