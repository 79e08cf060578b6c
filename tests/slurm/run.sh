#!/usr/bin/env bash
# Runs a short study through profiles/slurm and profiles/generic on a one-node Slurm, and compares
# both with a local run. Needs root on Debian. The daemons live in namespaces of their own: they
# see only a loopback network and a private /etc/slurm, and they die with this script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

refuse() {
    echo "slurm-test: $1" >&2
    exit 1
}

for conf in /etc/slurm/slurm.conf /etc/slurm-llnl/slurm.conf /usr/local/etc/slurm.conf /run/slurm/conf; do
    [ ! -e "$conf" ] || refuse "this machine already has Slurm set up ($conf). Use a spare one."
done
[ -z "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}${SLURM_JOB_ID:-}" ] ||
    refuse "this machine already has Slurm set up (see its SLURM_ variables). Use a spare one."
! grep -qsxE 'slurm(ctld|d|dbd)' /proc/[0-9]*/comm ||
    refuse "this machine already has Slurm set up (a daemon is running). Use a spare one."
case "$(command -v sbatch || true)" in
    "" | /usr/bin/sbatch | /bin/sbatch) ;;
    *) refuse "this machine already has Slurm set up ($(command -v sbatch)). Use a spare one." ;;
esac
[ "$(id -u)" = 0 ] || refuse "needs root, to install and start Slurm."

missing=$(for tool in slurmctld slurmd sbatch munged ip; do command -v $tool >/dev/null || echo $tool; done)
if [ -n "$missing" ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge iproute2 >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unshare --net --uts --mount --pid --fork --mount-proc --kill-child \
    timeout 1200 bash "$here/inside.sh" "$work"
