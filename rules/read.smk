rule read_system:
    """Read the units, the load and, if it is used, the network."""
    input:
        raw_input(raw_files.system_files),
    output:
        "resources/{study}/system.npz",
    log:
        "logs/{study}/read_system.log",
    localrule: True
    params:
        stamp=stamp("read_system", lambda s, w: s.system_settings(), raw_files.system_files),
    script:
        "../workflow_scripts/read_system.py"


rule read_wind:
    """Read the system's own wind series."""
    input:
        raw_input(raw_files.wind_files),
    output:
        "resources/{study}/wind.npz",
    log:
        "logs/{study}/read_wind.log",
    localrule: True
    params:
        stamp=stamp("read_wind", lambda s, w: s.wind_settings(), raw_files.wind_files),
    script:
        "../workflow_scripts/read_wind.py"
