rule trace_cell:
    """Dispatch one window again, as far as its last traced time."""
    input:
        flow.inputs("trace_cell"),
    output:
        trace="resources/{study}/traces/{week}/{cell}/trace.json",
        fingerprint=fingerprint_of("trace_cell/{week}/{cell}"),
    log:
        "logs/{study}/trace_cell/{week}/{cell}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.dispatch_mb),
        runtime=flow.runtime(needs.dispatch_seconds),
    params:
        job=flow.given("trace_cell"),
    script:
        "../workflow_scripts/trace_cell.py"


rule merge_traces:
    """Write every cell's scenarios and units at the traced times, and draw them."""
    input:
        flow.inputs("merge_traces"),
    output:
        scenarios=table("trace_scenarios"),
        units=table("trace_units"),
        figure=figure("trace"),
        fingerprint=fingerprint_of("merge_traces"),
    log:
        "logs/{study}/merge_traces.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("merge_traces"),
    script:
        "../workflow_scripts/merge_traces.py"
