"""The patterns of the rules' outputs."""

from typing import Any

from snakemake.io import report


def fingerprint(name: str) -> str:
    """The file that a job writes last. `name` is its rule's, followed by its wildcards."""
    return f"results/{{study}}/.fingerprints/{name}.json"


def table(name: str, ending: str = "csv") -> str:
    return f"results/{{study}}/tables/{name}.{ending}"


def main_table(name: str) -> Any:
    """A table that Snakemake's own report shows too."""
    return report(table(name), category="Tables")


def figure(name: str) -> list[Any]:
    """A figure as PNG and as PDF."""
    stem = f"results/{{study}}/figures/{name}"
    return [report(f"{stem}.png", category="Figures"), f"{stem}.pdf"]
