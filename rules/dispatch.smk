rule check_model:
    """Compile the Pyomo model once, to see whether the merit order solves it."""
    input:
        system=flow.shared(rules.read_system.output.system),
        upstream=flow.upstream(),
    output:
        check="resources/{study}/inputs/model_check.json",
        fingerprint=fingerprint("check_model"),
    log:
        "logs/{study}/check_model.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        costs=flow.from_study(lambda study: study.costs),
        job=flow.job(only_if=lambda study: study.is_audited_apart),
    script:
        "../workflow_scripts/dispatch/check_model.py"


rule dispatch:
    """Dispatch one window in all of a cell's replications, on its scenarios or its schedules."""
    input:
        **cell_inputs(),
        upstream=flow.upstream(),
    output:
        intervals="results/{study}/runs/{week}/{cell}/intervals.csv.gz",
        buses="results/{study}/runs/{week}/{cell}/buses.csv",
        lines="results/{study}/runs/{week}/{cell}/lines.csv",
        totals="resources/{study}/totals/{week}/{cell}/totals.json",
        samples="resources/{study}/totals/{week}/{cell}/samples.npz",
        fingerprint=fingerprint("dispatch/{week}/{cell}"),
    log:
        "logs/{study}/dispatch/{week}/{cell}.log",
    benchmark:
        "logs/{study}/dispatch/{week}/{cell}.tsv"
    priority: 1
    group:
        flow.group("dispatch", needs.dispatch_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.dispatch_mb),
        runtime=flow.runtime(needs.dispatch_seconds),
    params:
        **cell_params(),
        job=flow.job(only_if=lambda study, cell: study.can_run(Cell.named(cell))),
    script:
        "../workflow_scripts/dispatch/dispatch.py"


rule audit:
    """Solve a few of the merit order's intervals again in HiGHS, and warn of an edited model."""
    input:
        **system_and_profiles(),
        schedules=shared_schedules(each_week),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        samples=flow.files(
            lambda study: runs_of(rules.dispatch.output.samples, study.audited_cells, study.weeks)
        ),
        upstream=flow.upstream(),
    output:
        fingerprint=fingerprint("audit"),
    log:
        "logs/{study}/audit.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.audit_mb),
        runtime=flow.runtime(needs.audit_seconds),
    params:
        window=flow.from_study(lambda study: study.window),
        costs=flow.from_study(lambda study: study.costs),
        first_week=flow.from_study(lambda study: study.weeks[0]),
        aiming_strategies=flow.from_study(lambda study: study.aiming_strategies),
        job=flow.job(only_if=lambda study: study.audited_cells or study.aiming_strategies),
    script:
        "../workflow_scripts/dispatch/audit.py"


rule trace_cell:
    """Dispatch one window again, as far as its last traced time. This changes no run."""
    input:
        **system_and_profiles(),
        schedules=flow.files(lambda study: schedule_of(study)),
        flexibility=flow.shared(rules.read_balancing.output.flexibility),
        models=flow.files(lambda study, cell, week: models_of([Cell.named(cell)], [week])),
        nodes=flow.files(lambda study, cell, week: nodes_of([Cell.named(cell)], [week])),
        check=flow.shared(rules.check_model.output.check),
        own_files=flow.files(lambda study, cell: study.own_files([Cell.named(cell).strategy])),
        code=flow.files(lambda study, cell: code_files.of_strategies([Cell.named(cell)])),
        upstream=flow.upstream(),
    output:
        trace="resources/{study}/traces/{week}/{cell}/trace.json",
        fingerprint=fingerprint("trace_cell/{week}/{cell}"),
    log:
        "logs/{study}/trace_cell/{week}/{cell}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.dispatch_mb),
        runtime=flow.runtime(needs.dispatch_seconds),
    params:
        window=flow.from_study(lambda study: study.window),
        costs=flow.from_study(lambda study: study.costs),
        strategy=flow.from_study(lambda study, cell: study.strategy_settings(Cell.named(cell))),
        solver=flow.setting("solver"),
        times=flow.from_study(lambda study, week: study.traced_times.get(week, [])),
        job=flow.job(only_if=lambda study, cell: study.can_run(Cell.named(cell))),
    script:
        "../workflow_scripts/dispatch/trace_cell.py"


rule record_units:
    """Dispatch one window again, and keep each unit's output. This changes no run."""
    input:
        **cell_inputs(),
        upstream=flow.upstream(),
    output:
        part="resources/{study}/units/{week}/{cell}/part.gz",
        fingerprint=fingerprint("record_units/{week}/{cell}"),
    log:
        "logs/{study}/record_units/{week}/{cell}.log",
    group:
        flow.group("dispatch", needs.units_seconds)
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.units_mb),
        runtime=flow.runtime(needs.units_seconds),
    params:
        **cell_params(),
        job=flow.job(only_if=lambda study, cell: study.can_run(Cell.named(cell))),
    script:
        "../workflow_scripts/dispatch/record_units.py"
