# snakemake --profile profiles/generic
# For any scheduler with a submit command that takes a script. `runtime` is in minutes.
executor: cluster-generic
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# Short jobs are packed, and run one after another on one core. A tiny job takes up to about 5 s,
# and a short one 40 s.
cores: 1
group-components:
  dispatch_tiny: 60
  dispatch_short: 10
  fit_tiny: 60
  fit_short: 10
  nodes_tiny: 60
  nodes_short: 10
# PBS Pro and OpenPBS:
cluster-generic-submit-cmd: >-
  qsub -V -N {name} -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60)) -j oe -o logs/
cluster-generic-cancel-cmd: qdel
# Grid Engine: qsub -terse -V -cwd -l h_vmem={resources.mem_mb}M,h_rt=$(({resources.runtime} * 60))
# LSF:         bsub -n {threads} -M {resources.mem_mb}MB -W {resources.runtime}
# Slurm:       sbatch --parsable --mem={resources.mem_mb} --time={resources.runtime}
#
# A status command notices a job that the scheduler killed, so that it is retried. The workflow
# picks the one that suits qsub, bsub or sbatch. If you submit through a wrapper, name it here,
# with pbs, sge, lsf or slurm:
# cluster-generic-status-cmd: python -m scenario_dispatch.workflow.job_status pbs
