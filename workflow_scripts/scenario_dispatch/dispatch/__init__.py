"""The two-stage dispatch: its model, warm solver, settlement and simulation."""

import sys
from importlib import import_module
from types import ModuleType


def _import_pyomo_quickly() -> None:
    """Pyomo imports these parts of SciPy in case it needs them, which costs each job a second.

    They are stood in for during that import alone. SciPy loads the real ones on first use.
    """
    import_module("scipy")
    unused = {"scipy.stats", "scipy.integrate", "scipy.spatial"} - set(sys.modules)
    sys.modules.update({name: ModuleType(name) for name in unused})
    try:
        import_module("pyomo.core")
    finally:
        for name in unused:
            del sys.modules[name]


_import_pyomo_quickly()
