"""The command line's flags. If one is repeated, Snakemake silently keeps only the last."""

from collections.abc import Iterator, Sequence

from scenario_dispatch.errors import StudyError

CONFIG_FILES, SETTINGS = "--configfile", "--config"


def grouped(arguments: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each flag, with the words that follow it. Words before any flag come under ""."""
    flag = ""
    values: list[str] = []
    for argument in arguments:
        if argument.startswith("-") and flag != "--":
            yield flag, values
            flag, values = argument, []
            name, equals, value = argument.partition("=")
            if equals and name.startswith("--"):
                yield _long_form(name), [value]
                flag = ""
            flag = _long_form(flag)
        else:
            values.append(argument)
    yield flag, values


def refuse_repeats(arguments: Sequence[str]) -> None:
    flags = [flag for flag, _ in grouped(arguments)]
    for flag, example in ((CONFIG_FILES, "a.yaml b.yaml"), (SETTINGS, "days=1 seed=2")):
        if flags.count(flag) > 1:
            raise StudyError(
                f"{flag} is given {flags.count(flag)} times, and Snakemake would keep only the "
                f"last. Give it once, as in `{flag} {example}`."
            )


def _long_form(flag: str) -> str:
    if flag.startswith("--configf") and "--configfiles".startswith(flag):
        return CONFIG_FILES
    return {"-C": SETTINGS, "-d": "--directory"}.get(flag, flag)
