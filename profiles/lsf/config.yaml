# snakemake --profile profiles/lsf
# For LSF. `runtime` is in minutes.
executor: cluster-generic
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
# -M limits a job's memory, and rusage reserves it on the host. Units need LSF 10.1.0.2 or later.
cluster-generic-submit-cmd: >-
  bsub -J {name} -n {threads} -M {resources.mem_mb}MB -R "rusage[mem={resources.mem_mb}MB]"
  -W {resources.runtime} -o logs/%J.out
cluster-generic-status-cmd: scenario-dispatch-status lsf
cluster-generic-cancel-cmd: scenario-dispatch-cancel
