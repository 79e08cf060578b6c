rule read_system:
    """Read the units, the load and, if it is used, the network."""
    input:
        flow.inputs("read_system"),
    output:
        system="resources/{study}/inputs/system.npz",
        fingerprint=fingerprint_of("read_system"),
    log:
        "logs/{study}/read_system.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("read_system"),
    script:
        "../workflow_scripts/read_system.py"


rule fetch_wind:
    """Download wind, and note where it lies: Snakemake deletes outputs before it runs again."""
    input:
        flow.inputs("fetch_wind"),
    output:
        "resources/{study}/inputs/fetched.txt",
        fingerprint=fingerprint_of("fetch_wind"),
    log:
        "logs/{study}/fetch_wind.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("fetch_wind"),
    script:
        "../workflow_scripts/fetch_wind.py"


rule read_wind:
    """Read each plant's wind from its source."""
    input:
        flow.inputs("read_wind"),
    output:
        wind="resources/{study}/inputs/wind.npz",
        sites="resources/{study}/inputs/sites.csv",
        fingerprint=fingerprint_of("read_wind"),
    log:
        "logs/{study}/read_wind.log",
    priority: 1
    localrule: not flow.reads_slowly
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.growing(lambda s, w: 1500),
        runtime=flow.growing(lambda s, w: 30 + len(s.wind_files) / 80),
    params:
        job=flow.given("read_wind"),
    script:
        "../workflow_scripts/read_wind.py"


rule read_solar:
    """Read each solar plant's output from its source."""
    input:
        flow.inputs("read_solar"),
    output:
        solar="resources/{study}/inputs/solar.npz",
        fingerprint=fingerprint_of("read_solar"),
    log:
        "logs/{study}/read_solar.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.given("read_solar"),
    script:
        "../workflow_scripts/read_solar.py"
