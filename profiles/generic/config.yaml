# snakemake --profile profiles/generic
# For any scheduler with a submit command that takes a script. `runtime` is in minutes.
executor: cluster-generic
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# PBS Pro and OpenPBS:
cluster-generic-submit-cmd: >-
  qsub -V -N {rule} -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60)) -j oe -o logs/
cluster-generic-cancel-cmd: qdel
# Grid Engine: qsub -terse -V -cwd -l h_vmem={resources.mem_mb}M,h_rt=$(({resources.runtime} * 60))
# LSF:         bsub -n {threads} -M {resources.mem_mb}MB -W {resources.runtime}
# Without a status command, a job that the scheduler kills is waited for without end:
# cluster-generic-status-cmd: a script that prints running, success or failed for a job ID
