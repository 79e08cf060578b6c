# The tables and figures that compare error models.


rule list_conditional_fits:
    """List the conditional model's coefficients for each window."""
    input:
        tables=flow.shared(rules.fit_conditional.output.table, week=each_week),
        upstream=flow.upstream(),
    output:
        table=table("conditional_fit"),
        fingerprint=fingerprint("list_conditional_fits"),
    log:
        "logs/{study}/list_conditional_fits.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=flow.job(only_if=lambda study: study.fits_conditional),
    script:
        "../workflow_scripts/forecasts/list_conditional_fits.py"


rule calibrate:
    """Check each error model's quantiles on the windows, and draw them through one day."""
    input:
        **system_and_profiles(),
        models=flow.files(
            lambda study: [
                scored_model(study, model, week)
                for model in study.calibrated_models
                for week in study.weeks
            ]
        ),
        fixed_on_history=flow.shared(
            rules.fit_conditional.output.fixed_on_history,
            week=lambda study: study.weeks if study.fits_conditional else [],
        ),
        upstream=flow.upstream(),
    output:
        scores=main_table("calibration"),
        histogram=table("pit"),
        pit=figure("calibration"),
        coverage=figure("coverage"),
        fans=figure("fans"),
        fingerprint=fingerprint("calibrate"),
    log:
        "logs/{study}/calibrate.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        window=flow.from_study(lambda study: study.scored_window),
        weeks=flow.setting("weeks"),
        shown_week=flow.from_study(lambda study: study.shown_week),
        error_models=flow.setting("error_models"),
        calibrated=flow.from_study(lambda study: study.calibrated_models),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.compares_forecasts),
    script:
        "../workflow_scripts/forecasts/calibrate.py"


rule score:
    """Score one error model's forecasts, day by day."""
    input:
        **system_and_profiles(),
        schedules=shared_schedules(each_week),
        flexibility=flow.files(
            lambda study: (
                []
                if study.prices_commitment
                else flow.shared(rules.read_balancing.output.flexibility)
            )
        ),
        models=flow.files(
            lambda study, error_model: [
                scored_model(study, model_named(error_model), week) for week in study.weeks
            ]
        ),
        upstream=flow.upstream(),
    output:
        days="resources/{study}/scores/{error_model}.csv",
        fingerprint=fingerprint("score/{error_model}"),
    log:
        "logs/{study}/score/{error_model}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=flow.memory(needs.estimator_mb),
        runtime=flow.runtime(needs.score_seconds),
    params:
        window=flow.from_study(
            lambda study: study.scored_window if study.prices_commitment else study.window
        ),
        costs=flow.from_study(lambda study: study.costs),
        weeks=flow.setting("weeks"),
        job=flow.job(),
    script:
        "../workflow_scripts/forecasts/score.py"


rule compare_forecasts:
    """Put each error model's skill beside its regret."""
    input:
        days=rules.summarise.output.days,
        scores=flow.shared(
            rules.score.output.days,
            error_model=lambda study: [in_path(name) for name in study.config.error_models],
        ),
        upstream=flow.upstream(),
    output:
        skill=main_table("skill"),
        typeset=[table("skill", ending) for ending in ("md", "tex")],
        days=table("skill_days"),
        figure=figure("skill"),
        fingerprint=fingerprint("compare_forecasts"),
    log:
        "logs/{study}/compare_forecasts.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        when=flow.from_study(lambda study: study.decided_when),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.compares_forecasts),
    script:
        "../workflow_scripts/forecasts/compare_forecasts.py"


rule compare_leads:
    """Put each error model's regret at each lead of a sweep in one table, and draw it."""
    input:
        base=rules.summarise.output.days,
        variants=flow.of_variants(rules.summarise.output.days),
        upstream=flow.upstream(),
    output:
        table=main_table("leads"),
        figure=figure("leads"),
        fingerprint=fingerprint("compare_leads"),
    log:
        "logs/{study}/compare_leads.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        variants=flow.from_study(lambda study: list(study.variants)),
        leads=flow.from_study(lambda study: study.lead_sweeps),
        dpi=flow.setting("figures.dpi"),
        job=flow.job(only_if=lambda study: study.lead_sweeps),
    script:
        "../workflow_scripts/forecasts/compare_leads.py"
