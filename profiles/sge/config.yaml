# snakemake --profile profiles/sge
# For Grid Engine. `runtime` is in minutes.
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
# h_vmem limits the virtual memory of all the job's processes together. They map up to 2,200 MB that
# they never use, and more for each thread. So the request adds 3,000 MB, and -v keeps threads few.
cluster-generic-submit-cmd: >-
  qsub -terse -V -cwd -S /bin/sh -N {name} -j y -o logs/
  -v OMP_NUM_THREADS=1,OPENBLAS_NUM_THREADS=1,MALLOC_ARENA_MAX=2
  -l h_vmem=$(({resources.mem_mb} + 3000))M,h_rt=$(({resources.runtime} * 60))
cluster-generic-status-cmd: scenario-dispatch-status sge
cluster-generic-cancel-cmd: qdel
