# Snakemake applies this to every run, over any --profile. Keep cores, executor and default
# resources out of it.

# Each rule's stamp follows the content of its code. Snakemake's own `code` trigger would add
# re-runs whenever a script's date changes.
rerun-triggers: [mtime, params, input, software-env]
rerun-incomplete: true
# Starts jobs sooner than the default, which solves an integer programme each time.
scheduler: greedy
