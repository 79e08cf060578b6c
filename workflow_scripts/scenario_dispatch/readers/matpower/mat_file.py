"""The tables of a `.mat` file: one struct, as `savecase` writes it, or separate variables."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.tables import Matrix, missing
from scenario_dispatch.readers.table import read_bytes


class MatFile:
    def __init__(self, path: Path) -> None:
        from scipy.io import loadmat

        self.source, data = str(path), io.BytesIO(read_bytes(path))
        try:
            found = {k: v for k, v in loadmat(data).items() if not k.startswith("__")}
        except Exception as error:  # SciPy raises many kinds for a damaged file
            raise StudyError(
                f"{path}: cannot be read as a MATLAB file of version 7 or earlier ({error}). In "
                "MATLAB, write it out with save('x.mat', 'mpc', '-v7')."
            ) from None
        structs = {k: v for k, v in found.items() if "bus" in (v.dtype.names or ())}
        if sum(struct.size for struct in structs.values()) > 1:
            raise StudyError(f"{path}: holds several cases ({', '.join(structs)}). Save just one.")
        for struct in structs.values():
            found = {name: struct.item()[i] for i, name in enumerate(struct.dtype.names)}
        self._fields: dict[str, Any] = found

    @property
    def names(self) -> list[str]:
        return [name for name, value in self._fields.items() if value.size]

    def number(self, name: str) -> float:
        if (values := self.matrix(name).values).size != 1 or not values.item() > 0:
            raise StudyError(f"{self.source}: `{name}` must be a number above 0.")
        return float(values.item())

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        if name not in self._fields:
            raise missing(self.source, name)
        values = self._fields[name]
        if (
            not isinstance(values, np.ndarray)
            or values.dtype.kind not in "fiub"
            or values.ndim != 2
        ):
            raise StudyError(f"{self.source}: `{name}` is no matrix of numbers. Save it as one.")
        return Matrix(self.source, name, values.astype(float), [])

    def texts(self, name: str) -> list[str]:
        cells = np.ravel(self._fields.get(name, []))
        return ["".join(map(str, np.ravel(cell))).strip() for cell in cells]
