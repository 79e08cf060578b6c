# snakemake --profile profiles/slurm
# Each rule asks for its own memory and run time, and for twice as much on each retry.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# These two work on any cluster. If yours keeps accounts, remove them and fill in the lines below.
slurm-status-command: squeue
slurm-no-account: true
# default-resources:
#   slurm_account: my-project
#   slurm_partition: short
