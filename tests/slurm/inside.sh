#!/usr/bin/env bash
# The part of run.sh that runs inside its namespaces.
set -euo pipefail
[ "$PPID" = 1 ] || { echo "Run tests/slurm/run.sh instead." >&2; exit 1; }
work=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
export PATH="$root/.venv/bin:$PATH"

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the resolver takes the machine to have no IPv4.
ip address add 127.0.0.2/8 dev lo
chmod 755 "$work"
mkdir -p "$work"/{etc,state,spool,local,slurm,generic,refused}
mount --bind "$work/etc" /etc/slurm

# Job steps drop SLURM_CONF, so the file must be in its default place.
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --log-file="$work/munge.log" --seed-file="$work/munge.seed"
slurmctld
slurmd
trap '[ $? = 0 ] || tail -n 40 "$work"/*.log; scontrol shutdown || true' EXIT
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format=%T)" != idle ] || break
    sleep 1
done

cat >"$work/mine.py" <<PY
import scenario_dispatch as sd

def make(scenarios):
    return lambda interval, rng: sd.Scenarios([0.0], [1.0])  # a copy of the deterministic baseline
PY
weeks=2020-07-08
study() {
    (cd "$work/$1" && snakemake --snakefile "$root/Snakefile" "${@:2}" \
        --config days=1 'scenarios=[5]' replications=2 "weeks=[$weeks]" 'strategies=[mc, bq, mine]' \
        "own_strategies={mine: {file: $work/mine.py}}" >"$work/$1.log" 2>&1)
}
jobs_done() { squeue --noheader --states=COMPLETED | wc -l; }
runs=results/default/tables/runs.csv

# Cancels the first dispatch job that it sees running, and notes the memory that it asked for.
cancel_one() {
    until [ -s "$work/$1.cancelled" ]; do
        squeue --noheader --states=RUNNING --format='%i %m %j %k' | grep -m1 -E ' (rule_)?dispatch' \
            >"$work/$1.cancelled" || sleep 0.1
    done
    scancel "$(cut -d' ' -f1 "$work/$1.cancelled")"
}

check() {
    cmp "$work/local/$runs" "$work/$1/$runs"
    read -r job memory _ <"$work/$1.cancelled"
    [ "$(squeue --noheader --states=all --jobs="$job" --format=%T)" = CANCELLED ]
    [ "$(grep -c "ended without a message" "$work/$1.log")" = 1 ]
    grep -q "Trying to restart job" "$work/$1"/.snakemake/log/*
    squeue --noheader --states=COMPLETED --format='%i %m' |
        awk -v job="$job" -v mb="${memory%M}" '$1 > job && $2 + 0 == 2 * mb { found = 1 } END { exit !found }'
    # The six cells went as one job, and each began only when the one before had ended.
    [ "$(squeue --noheader --states=COMPLETED --format='%i %j %k' |
        awk -v job="$job" '$1 >= job && /dispatch/' | wc -l)" = 1 ]
    [ "$(cat "$work/$1"/logs/default/dispatch/*/*.log | sort | grep -oE 'starts|done$' | uniq | wc -l)" = 12 ]
    echo "profiles/$1: the cancelled group $job was retried with twice its $memory, and runs.csv equals the local run's"
}

# A job on the cluster is a group, or a job outside one whose rule is not local.
(cd "$work" && snakemake --snakefile "$root/Snakefile" --profile "$root/profiles/slurm" --dry-run \
    --configfile "$root/config/year.yaml" >year.log 2>&1)
submitted=$(grep -cE 'Group job|^rule (dispatch|optimise_nodes|measure_estimators|audit|summarise):' "$work/year.log")
[ "$submitted" -le 60 ]
echo "The year is planned as $submitted jobs"

study local --cores 2
[ "$(grep -E ',(mine|deterministic),' "$work/local/$runs" | cut -d, -f6-15 | uniq -d | wc -l)" = 1 ]

cancel_one slurm &
study slurm --profile "$root/profiles/slurm" --slurm-init-seconds-before-status-checks 2
[ "$(jobs_done)" -ge 5 ]
check slurm

if study refused $runs --profile "$root/profiles/slurm" --retries 0 --set-resources dispatch:mem_mb=90000; then
    exit 1
fi
grep -q "could not be submitted" "$work/refused.log"
grep -q "sbatch: error: Memory specification can not be satisfied" "$work/refused.log"
echo "profiles/slurm: the reason why sbatch refused a group was shown"

cancel_one generic &
study generic $runs --profile "$root/profiles/generic" --cluster-generic-submit-cmd \
    'sbatch --parsable --job-name={name} --mem={resources.mem_mb} --time={resources.runtime}'
check generic
