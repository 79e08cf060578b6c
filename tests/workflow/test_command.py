"""The ways of starting a study, and what they print."""

import re
from pathlib import Path

import pytest
import yaml

from scenario_dispatch import StudyError, cli
from scenario_dispatch.workflow.settings.arguments import refuse_repeats
from support.system_files import write_system
from support.workflow import COMMAND, ROOT, SMALL, SNAKEMAKE, Project, attempt, run

PLAIN = [*SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile")]
RECORD = "results/default/config.yaml"


def recorded(folder):
    return yaml.safe_load((folder / RECORD).read_text(encoding="utf-8"))


def test_help_is_short_and_the_version_is_the_packages(tmp_path):
    assert len(run([*COMMAND, "--help"], tmp_path).splitlines()) < 30
    assert re.fullmatch(r"scenario-dispatch \d+\.\d+\S*\n", run([*COMMAND, "--version"], tmp_path))


def test_init_copies_the_settings_and_keeps_a_users_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    typed = ["--profile", "slurm", "--cores=2", "target", "--configfile=config/year.yaml"]
    assert cli.for_snakemake(typed, ROOT) == [
        *("--configfile", f"{ROOT}/config/year.yaml", f"--snakefile={ROOT}/Snakefile"),
        *("--profile", f"{ROOT}/profiles/slurm", "--cores=2", "target"),
    ]
    Path("config").mkdir()
    Path("config/config.yaml").write_text("study: mine")
    cli.initialise(ROOT)
    assert Path("config/config.yaml").read_text() == "study: mine"
    assert {"profiles/slurm", "config/year.yaml"} < set(cli.for_snakemake(typed, ROOT))


def test_repeated_flags_are_merged_and_any_encoding_is_read(tmp_path):
    write_system(tmp_path / "réseau")
    first = yaml.safe_dump(SMALL | {"system": {"path": "réseau"}}, allow_unicode=True)
    (tmp_path / "a.yaml").write_text(first, encoding="cp1252")
    (tmp_path / "b.yaml").write_text("seed: 5\r\ndays: 2\r\n", encoding="utf-16")
    flags = [
        "--configfile",
        "a.yaml",
        "--config",
        "days=3",
        "--configfile=b.yaml",
        "-C",
        "replications=4",
    ]
    run([*COMMAND, RECORD, "-c1", *flags], tmp_path)
    config = recorded(tmp_path)
    assert config["system"]["path"] == "réseau"
    assert (config["seed"], config["days"], config["replications"]) == (5, 3, 4)


def test_plain_snakemake_refuses_a_repeated_flag(tmp_path):
    status, output = attempt([*PLAIN, "-c1", "--config", "days=1", "-C", "seed=1"], tmp_path)
    assert status == 1 and "is given 2 times" in output
    with pytest.raises(StudyError, match="--configfile is given 2 times"):
        refuse_repeats(["--configfile", "a", "--configfiles=a"])


@pytest.mark.long
def test_an_edited_config_is_used_or_named_with_another_directory(tmp_path):
    for folder, text in (("config", "seed: 7\ndays: 2"), ("own/config", "seed: 8")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "config.yaml").write_text(text, encoding="utf-16")
    run(
        [*PLAIN, RECORD, "-c1", "--directory", "out", "--config", "days=1"],
        tmp_path,
    )
    assert (recorded(tmp_path / "out")["seed"], recorded(tmp_path / "out")["days"]) == (7, 1)
    output = run([*COMMAND, RECORD, "-c1", "--directory", "own"], tmp_path)
    assert recorded(tmp_path / "own")["seed"] == 8
    assert f"{tmp_path}/config/config.yaml is not used" in output


@pytest.mark.long
def test_a_repeated_warning_comes_once_with_its_count(tmp_path):
    project = Project(tmp_path, SMALL | {"variants": {"dc": {"network": "dc"}}})
    with (tmp_path / "grid/SourceData/gen.csv").open("a") as rows:
        rows.writelines(f"#u{i},1,CT,Gas,5,0,1,4,1,NA,NA,9000,NA,NA,0\n" for i in range(245))
    targets = [f"results/default/{study}tables/series.csv" for study in ("", "variants/dc/")]
    output = project.run(*targets)
    assert output.count("not a comment") == output.count("(245 warnings like this") == 1
    assert (tmp_path / "logs/default/read_system.log").read_text().count("not a comment") == 245
    assert "rule describe_inputs" not in output
    assert "rule describe_inputs" in project.run(targets[0], "--force", "--verbose")


@pytest.mark.long
def test_another_workflow_imports_the_study_as_the_docs_show(tmp_path):
    page = (ROOT / "docs/running.md").read_text(encoding="utf-8")
    snakefile = re.search(r"```snakemake\n(.*?)```", page, re.DOTALL)[1]
    snakefile = snakefile.replace("../scenario-dispatch", str(ROOT))
    write_system(tmp_path / "grid")
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump({"mine": 1, "dispatch": SMALL}))
    (tmp_path / "Snakefile").write_text(snakefile)
    assert "dispatch/results/default/report.html" in run([*SNAKEMAKE, "--dry-run"], tmp_path)
    run([*SNAKEMAKE, "-c2", series := "dispatch/results/default/tables/series.csv"], tmp_path)
    assert len((tmp_path / series).read_text().splitlines()) == 25
    assert not (tmp_path / "results").exists()
