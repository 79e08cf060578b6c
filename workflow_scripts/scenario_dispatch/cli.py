"""The `scenario-dispatch` command: Snakemake, pointed at the packaged workflow."""

import shutil
import sys
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.config_files import check_config_file

EDITABLE = ("config", "profiles/slurm", "profiles/generic")
USAGE = """\
scenario-dispatch --cores 8                  run the default study into results/
scenario-dispatch --init                     copy an editable config/ and profiles/ here
scenario-dispatch --cores 8 --configfile config/year.yaml
scenario-dispatch --profile slurm            or generic; needs the extra `cluster`

Every other option is Snakemake's:
"""


def workflow_folder() -> Path:
    """Within the package when installed from a wheel, else the checkout."""
    library = Path(__file__).resolve().parent
    return library / "pipeline" if (library / "pipeline").is_dir() else library.parents[1]


def initialise(home: Path) -> None:
    """Copy the settings into the current folder, keeping any file that is there."""
    for folder in EDITABLE:
        for source in sorted(filter(Path.is_file, (home / folder).iterdir())):
            target = source.relative_to(home)
            if target.exists():
                print(f"kept {target}")
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
            print(f"wrote {target}")


def with_shipped_files(arguments: list[str], home: Path) -> list[str]:
    """Let `--profile slurm` and `--configfile config/year.yaml` work in a folder without them."""
    resolved, option = [], ""
    for argument in arguments:
        prefix, value = "", argument
        if argument.startswith("-"):
            option, equals, value = argument.partition("=")
            prefix = option + equals
        places = []
        if option in ("--profile", "--workflow-profile"):
            places = [Path("profiles", value), home / "profiles" / value, home / value]
        elif option in ("--configfile", "--configfiles"):
            places = [home / value]
        if value and not Path(value).exists():
            value = str(next(filter(Path.exists, places), value))
        resolved.append(prefix + value)
    return resolved


def main() -> None:
    arguments, home = sys.argv[1:], workflow_folder()
    if "--init" in arguments:
        try:
            initialise(home)
        except OSError as error:
            sys.exit(f"{error.filename}: {error.strerror}. Run this in a folder of your own.")
        return
    if not arguments or {"-h", "--help"} & set(arguments):
        print(USAGE)
        arguments = ["--help"]

    arguments = with_shipped_files(arguments, home)
    try:
        for argument in arguments:
            if (path := argument.removeprefix("--configfile=")).endswith((".yaml", ".yml")):
                check_config_file(path)
    except StudyError as error:
        sys.exit(f"The study cannot start. {error}")

    from snakemake.cli import main as snakemake  # takes a second, which --init need not wait

    snakemake([f"--snakefile={home / 'Snakefile'}", *arguments])
