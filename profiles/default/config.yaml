# Snakemake applies this to every run, over any --profile. Keep cores, executor and default
# resources out of it.

logger: [scenario-dispatch]
# Each job's fingerprint follows its settings, inputs and code. Snakemake's own triggers for those
# would add needless re-runs, such as when a script's date changes.
rerun-triggers: [mtime, software-env]
rerun-incomplete: true
# Starts jobs sooner than the default, which solves an integer programme each time.
scheduler: greedy
