"""Each fails when Snakemake changes something that `workflow/internals.py` relies on.

The reading of `.snakemake/incomplete/` is guarded in test_outdated_results.py.
"""

import inspect
import json
import re
import sys
from dataclasses import fields
from pathlib import Path

from snakemake_executor_plugin_cluster_generic import ExecutorSettings

from scenario_dispatch.workflow import internals
from support.workflow import ROOT, SNAKEMAKE, run

PLUGIN = "snakemake_logger_plugin_scenario_dispatch"
SNAKEFILE = """
import json
from scenario_dispatch.workflow.internals import Internals, quote_python

quote_python()
seen = Internals(workflow, rules)

def note(wildcards):
    facts = [seen.is_main_process, seen.is_imported, seen.started_in.name]
    facts += [seen.config_files[0].name]
    facts += [seen.has_group("a"), seen.has_group("b")]
    facts += [getattr(seen.executor_settings, "submit_cmd", None)]
    (rule,) = seen.declared_rules()
    facts += [rule.name, rule.inputs == {"noted": note}, rule.params, rule.has_unnamed]
    facts += [rule.output.made, rule.script.relative_to(seen.started_in).name]
    Path("facts").write_text(json.dumps(facts))
    return []

rule make:
    input: noted=note
    output: made="made"
    params: 1, size=2
    localrule: True
    script: "make.py"
"""


def test_what_is_read_from_the_workflow_and_a_python_whose_path_has_a_space(tmp_path):
    for name, text in {
        "Snakefile": SNAKEFILE,
        "make.py": "open('made', 'w')",
        "a.yaml": "{}",
    }.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "my env").symlink_to(sys.prefix)
    python = tmp_path / "my env" / Path(sys.executable).relative_to(sys.prefix)
    flags = "-j1 -d out --executor cluster-generic --cluster-generic-submit-cmd sh"
    flags += " --group-components a=2 --seconds-between-status-checks 1 --configfile a.yaml"
    run([python, *SNAKEMAKE[1:], *flags.split()], tmp_path)
    facts = json.loads((tmp_path / "out/facts").read_text())
    assert facts[:7] == [True, False, tmp_path.name, "a.yaml", True, False, "sh"]
    assert facts[7:] == ["make", True, {"size": 2}, True, "made", "make.py"]
    assert (tmp_path / "out/made").exists()


def test_snakemake_still_leaves_the_pythons_path_unquoted():
    from snakemake.script import PythonScript

    assert '"{py_exec} {fname:q}"' in inspect.getsource(PythonScript.execute_script)


def test_cluster_generic_has_the_commands_that_are_set():
    assert {"submit_cmd", "status_cmd", "cancel_cmd"} <= {f.name for f in fields(ExecutorSettings)}


def test_no_other_module_touches_the_workflow_object():
    for path in [*ROOT.glob("workflow_scripts/**/*.py"), *ROOT.glob("rules/*.smk")]:
        assert path.name == "internals.py" or "_workflow" not in path.read_text(), path


def test_every_undocumented_use_is_listed():
    """The names that the code takes from Snakemake's objects, against the list's text."""
    text = internals.__doc__
    plugin = (ROOT / "workflow_scripts" / PLUGIN / "__init__.py").read_text()
    fields_read = set(re.findall(r'(?:record|common_settings)(?:\.|, ")(\w+)', plugin))
    from_python = {"levelno", "getMessage", "event"}
    ours = {"covers", "closing_words", "refusal"}
    used = {
        "_rules",
        "current_basedir",
        "snakemake.cli.main",
        "__module__",
    } | fields_read - from_python - ours
    assert len(used) > 12 and [name for name in used if f"`{name}`" not in text] == []
    assert "workflow.current_basedir" in (ROOT / "Snakefile").read_text()


def test_the_logger_plugins_fields_are_still_sent():
    from snakemake import jobs

    sent = inspect.getsource(jobs.Job.get_log_error_info) + inspect.getsource(
        jobs.GroupJob.log_error
    )
    for name in ("jobid", "rule_name", "rule_msg", "log", "aux", "job_error_info", "aux_logs"):
        assert f"{name}=" in sent
    assert "=msg" not in inspect.getsource(jobs.GroupJob.log_error)  # or `sbatch.py` can go
