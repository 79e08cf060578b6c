"""Reads a `.mat` file that holds one struct, as `savecase` writes it, or separate variables."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import read_bytes
from scenario_dispatch.readers.matpower.tables import Matrix, missing_field


class MatFile:
    """A `Case` from a binary MATLAB file."""

    def __init__(self, path: Path) -> None:
        from scipy.io import loadmat  # slow to import, and not needed for a `.m` file

        self.source = str(path)
        data = io.BytesIO(read_bytes(path))
        try:
            loaded = loadmat(data)
        except Exception as error:  # SciPy raises many kinds for a damaged file
            raise StudyError(
                f"{path}: cannot be read as a MATLAB file of version 7 or earlier ({error}). In "
                "MATLAB, write it out with save('x.mat', 'mpc', '-v7')."
            ) from None
        variables = {name: value for name, value in loaded.items() if not name.startswith("__")}
        structs = {
            name: value for name, value in variables.items() if "bus" in (value.dtype.names or ())
        }
        if sum(struct.size for struct in structs.values()) > 1:
            raise StudyError(f"{path}: holds several cases ({', '.join(structs)}). Save just one.")
        self._fields: dict[str, Any] = variables
        if structs:
            struct = next(iter(structs.values()))
            self._fields = dict(zip(struct.dtype.names, struct.item(), strict=True))

    @property
    def names(self) -> list[str]:
        return [name for name, value in self._fields.items() if value.size]

    def number(self, name: str) -> float:
        values = self.matrix(name).values
        if values.size != 1 or not values.item() > 0:
            raise StudyError(f"{self.source}: `{name}` must be a number above 0.")
        return float(values.item())

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        if name not in self._fields:
            raise missing_field(self.source, name)
        values = self._fields[name]
        is_numeric = isinstance(values, np.ndarray) and values.dtype.kind in "fiub"
        if not is_numeric or values.ndim != 2:
            raise StudyError(f"{self.source}: `{name}` is not a matrix of numbers. Save it as one.")
        return Matrix(self.source, name, values.astype(float), [])

    def texts(self, name: str) -> list[str]:
        cells = np.ravel(self._fields.get(name, []))
        return ["".join(map(str, np.ravel(cell))).strip() for cell in cells]
