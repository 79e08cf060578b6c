rule read_outlook:
    """Read the units' times and start costs, and the day-ahead load and wind."""
    input:
        flow.inputs("read_outlook"),
    output:
        outlook="resources/{study}/inputs/outlook.npz",
        fingerprint=fingerprint_of("read_outlook"),
    log:
        "logs/{study}/read_outlook.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("read_outlook"),
    script:
        "../workflow_scripts/read_outlook.py"


rule commit:
    """Solve one window's day-ahead schedule, which all its cells share."""
    input:
        flow.inputs("commit"),
    output:
        schedule="resources/{study}/schedules/{week}.npz",
        fingerprint=fingerprint_of("commit/{week}"),
    log:
        "logs/{study}/commit/{week}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(needs.commit_mb),
        runtime=flow.runtime(needs.commit_seconds),
    params:
        job=flow.given("commit"),
    script:
        "../workflow_scripts/commit.py"
