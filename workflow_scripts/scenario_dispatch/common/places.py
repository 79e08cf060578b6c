"""The folders of the library and of the workflow."""

from collections.abc import Iterable
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]
# The Snakefile's folder: within the package when installed from a wheel, else the checkout.
HOME = LIBRARY / "pipeline" if (LIBRARY / "pipeline").is_dir() else LIBRARY.parents[1]


def nearby(paths: Iterable[Path]) -> list[str]:
    """Make the paths relative where possible, so that moving the study's folder changes nothing."""
    here = Path.cwd()
    return [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths]
