# snakemake --profile profiles/slurm
# Each rule asks for its own memory and run time, and for twice as much on each retry.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# Short jobs go in groups, and run one after another on one core. A tiny job takes up to about 5 s,
# and a short one 40 s.
cores: 1
group-components:
  dispatch_tiny: 60
  dispatch_short: 10
  fit_tiny: 60
  fit_short: 10
  nodes_tiny: 60
  nodes_short: 10
# This works on any cluster. If yours keeps accounting records, you may remove it.
slurm-status-command: squeue
# Without an account here, the plugin looks for one among your recent jobs, and else gives none.
# default-resources:
#   slurm_account: my-project
#   slurm_partition: short
