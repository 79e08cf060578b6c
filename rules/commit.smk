rule read_outlook:
    """Read the units' times and start costs, and the day-ahead load and wind."""
    input:
        flow.inputs("read_outlook"),
    output:
        outlook="resources/{study}/inputs/outlook.npz",
    log:
        "logs/{study}/read_outlook.log",
    localrule: True
    params:
        stamp=flow.stamp("read_outlook"),
    script:
        "../workflow_scripts/read_outlook.py"


rule commit:
    """Solve one window's day-ahead schedule, which all its cells share."""
    input:
        flow.inputs("commit"),
    output:
        schedule="resources/{study}/schedules/{week}.npz",
    log:
        "logs/{study}/commit/{week}.log",
    resources:
        mem_mb=flow.growing(needs.commit_mb),
        runtime=flow.runtime(needs.commit_seconds),
    params:
        stamp=flow.stamp("commit"),
    script:
        "../workflow_scripts/commit.py"
