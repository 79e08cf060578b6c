rule read_system:
    """Read the units, the load and, if it is used, the network."""
    input:
        flow.inputs("read_system"),
    output:
        system="resources/{study}/inputs/system.npz",
    log:
        "logs/{study}/read_system.log",
    localrule: True
    params:
        stamp=flow.stamp("read_system"),
    script:
        "../workflow_scripts/read_system.py"


rule fetch_wind:
    """Download wind, and note where it lies: Snakemake deletes outputs before it runs again."""
    input:
        flow.inputs("fetch_wind"),
    output:
        "resources/{study}/inputs/fetched.txt",
    log:
        "logs/{study}/fetch_wind.log",
    localrule: True
    params:
        stamp=flow.stamp("fetch_wind"),
    script:
        "../workflow_scripts/fetch_wind.py"


rule read_wind:
    """Read each plant's wind from its source."""
    input:
        flow.inputs("read_wind"),
    output:
        wind="resources/{study}/inputs/wind.npz",
        sites="resources/{study}/inputs/sites.csv",
    log:
        "logs/{study}/read_wind.log",
    localrule: not flow.reads_slowly
    resources:
        mem_mb=flow.growing(lambda s, w: 1500),
        runtime=flow.growing(lambda s, w: 30 + len(s.wind_files) / 80),
    params:
        stamp=flow.stamp("read_wind"),
    script:
        "../workflow_scripts/read_wind.py"
