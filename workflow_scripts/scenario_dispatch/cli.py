"""The `scenario-dispatch` command: Snakemake, pointed at the packaged workflow."""

import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from scenario_dispatch.common.places import HOME
from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.settings.arguments import CONFIG_FILES, SETTINGS, grouped
from scenario_dispatch.workflow.settings.config_files import readable

EDITABLE = ("config", *(f"profiles/{name}" for name in ("slurm", "pbs", "sge", "lsf", "generic")))
HELP = """\
usage: scenario-dispatch [options]

Price forecasts and ways of making scenarios in a two-stage dispatch. The report is
results/<study>/report.html, and a second call runs only what has changed.

  --cores N               run N jobs at a time, or `all`
  --configfile FILE ...   settings that differ from the defaults; later files win
  --config KEY=VALUE ...  the same on the command line, such as days=1
  --directory FOLDER      work there, not here
  --profile NAME          run on a cluster: slurm, pbs, sge, lsf or generic (extra `cluster`)
  --check                 say how each file is read, and try each forecast, without a dispatch
  --dry-run               show the jobs that would run, and why
  --verbose               show Snakemake's full log
  --unlock                clear the lock that a killed run left
  --init                  copy config/, profiles/ and the tested versions (constraints.txt) here
  --version               show the version
  --help                  show this

Every other option goes to Snakemake; see `snakemake --help`.

  scenario-dispatch --cores 8
  scenario-dispatch --cores 8 --configfile config/year.yaml\
"""


def initialise(home: Path) -> None:
    """Copy the settings into the current folder, keeping any file that is there."""
    sources = [path for folder in EDITABLE for path in sorted((home / folder).iterdir())]
    for source in filter(Path.is_file, [*sources, home / "constraints.txt"]):
        target = source.relative_to(home)
        if target.exists():
            print(f"kept {target}")
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
        print(f"wrote {target}")


def for_snakemake(arguments: list[str], home: Path) -> list[str]:
    """Merge repeated config flags, make config files readable, and find the shipped files."""
    groups = list(grouped(arguments))
    directories = [values[0] for flag, values in groups if flag == "--directory" and values]
    directory = Path(directories[0]) if directories else Path()
    config_words: dict[str, list[str]] = {}
    other_words: list[str] = []
    for flag, values in groups:
        if flag in ("--profile", "--workflow-profile") and values:
            values[0] = str(_found(values[0], Path("profiles"), home / "profiles", home))
        elif flag == CONFIG_FILES:
            values = [str(readable(_found(value, home), directory)) for value in values]
        if flag in (CONFIG_FILES, SETTINGS):
            config_words.setdefault(flag, [flag]).extend(values)
        elif len(values) == 1 and flag.startswith("--") and f"{flag}={values[0]}" in arguments:
            other_words.append(f"{flag}={values[0]}")
        else:
            other_words += [flag, *values] if flag else values
    # A config flag takes any number of words, so another flag must come before any target.
    first_words = [word for words in config_words.values() for word in words]
    return [*first_words, f"--snakefile={home / 'Snakefile'}", *other_words]


def _found(name: str, *folders: Path) -> Path:
    """Look for a file here, and then in those folders."""
    places = (folder / name for folder in (Path(), *folders))
    return next(filter(Path.exists, places), Path(name))


def main() -> None:
    arguments = sys.argv[1:]
    try:
        if not arguments or {"-h", "--help"} & set(arguments):
            print(HELP)
        elif {"-v", "--version"} & set(arguments):
            print(f"scenario-dispatch {version('scenario-dispatch')}")
        elif "--init" in arguments:
            initialise(HOME)
        elif "--check" in arguments:
            # Both imports below are slow, so the other options do not wait for them.
            from scenario_dispatch.workflow.check import check

            check(for_snakemake(arguments, HOME))
        else:
            sys.argv[1:] = for_snakemake(arguments, HOME)
            from snakemake.cli import main as snakemake

            snakemake()
    except StudyError as error:
        sys.exit(f"The study cannot start. {error}")
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}. Run this in a folder of your own.")
