# snakemake --profile profiles/pbs
# For PBS Pro and OpenPBS. `runtime` is in minutes.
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
cluster-generic-submit-cmd: >-
  qsub -V -N {name} -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60)) -j oe -o logs/
cluster-generic-status-cmd: scenario-dispatch-status pbs
cluster-generic-cancel-cmd: qdel
