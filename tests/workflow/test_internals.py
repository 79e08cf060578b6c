"""What `workflow/internals.py` reads from a running Snakemake."""

import json
import sys
from pathlib import Path

from support.workflow import SNAKEMAKE, run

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
