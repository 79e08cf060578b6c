import os
from pathlib import Path

import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def rts():
    """The packaged system and its wind."""
    import scenario_dispatch as sd

    return sd.read_system(), sd.read_wind()


@pytest.fixture(scope="session")
def samples():
    if not (folder := os.environ.get("WIND_TOOLKIT_SAMPLES")):
        pytest.skip("WIND_TOOLKIT_SAMPLES does not name a folder of real files")
    return Path(folder)


@pytest.fixture(scope="session")
def metered():
    if not (folder := os.environ.get("METERED_SAMPLES")):
        pytest.skip("METERED_SAMPLES does not name a folder of real files")
    return Path(folder)


@pytest.fixture(scope="session")
def networks():
    if not (folder := os.environ.get("NETWORK_SAMPLES")):
        pytest.skip("NETWORK_SAMPLES does not name a folder of real files")
    return Path(folder)
