# The downloads themselves are no rule's output, because Snakemake deletes outputs before it
# runs a job again. Each download rule leaves a note of what it fetched instead.


def site_owner(study):
    return study.owner(Study.site_lineage)


def site_settings(*names):
    return lambda study, w: {name: study.site_settings().get(name) for name in names}


def fetched_table(study):
    wanted = study.downloads and study.config.wind.site_table is None
    return expand(rules.download_site_table.output, study=site_owner(study)) if wanted else []


def chosen_sites(study, kind="assignment"):
    return rules.choose_sites.output[kind].format(study=site_owner(study))


def fetched_sites(study):
    wanted = study.downloads
    return expand(rules.download_sites.output, study=site_owner(study)) if wanted else []


rule download_site_table:
    """Fetch the table of WIND Toolkit sites."""
    output:
        "resources/{study}/sites/table.txt",
    log:
        "logs/{study}/download_site_table.log",
    localrule: True
    params:
        stamp=stamp("download_site_table", site_settings("path", "site_table_url")),
    script:
        "../workflow_scripts/download_site_table.py"


rule choose_sites:
    """Give each wind plant its nearest unused sites."""
    input:
        raw=raw_input(raw_files.site_files),
        table=of(fetched_table),
    output:
        assignment="resources/{study}/sites/assignment.npz",
        table=report(table("sites"), category="Tables"),
    log:
        "logs/{study}/choose_sites.log",
    resources:
        mem_mb=growing(1000),
        runtime=growing(lambda s, w: 10 + len(raw_files.site_files(s)) / 500),
    params:
        stamp=stamp("choose_sites", lambda s, w: s.site_settings(), raw_files.site_files),
    script:
        "../workflow_scripts/choose_sites.py"


rule download_sites:
    """Fetch the chosen sites that are not in the cache."""
    input:
        assignment=rules.choose_sites.output.assignment,
    output:
        "resources/{study}/sites/fetched.txt",
    log:
        "logs/{study}/download_sites.log",
    localrule: True
    params:
        stamp=stamp("download_sites", site_settings("site_url")),
    script:
        "../workflow_scripts/download_sites.py"


rule aggregate_sites:
    """Sum the sites into wind plants, on the load's calendar."""
    input:
        raw=raw_input(raw_files.wind_files),
        assignment=of(chosen_sites),
        fetched=of(fetched_sites),
    output:
        "resources/{study}/sites/wind.npz",
    log:
        "logs/{study}/aggregate_sites.log",
    resources:
        mem_mb=growing(1500),
        runtime=growing(lambda s, w: 20 + len(raw_files.site_files(s)) / 100),
    params:
        stamp=stamp(
            "aggregate_sites",
            lambda s, w: s.wind_settings(),
            lambda s: raw_files.wind_files(s) + raw_files.site_files(s),
        ),
    script:
        "../workflow_scripts/aggregate_sites.py"
