#!/usr/bin/env bash
# Installs the committed project from git into a new environment, as the README says, and runs it
# in an empty folder. A wheel must then install the same files.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 40 "$work"/*.log; rm -rf "$work"' EXIT

in_readme=$(sed -n 's/^pip install "\(.*\)"$/\1/p' "$root/README.md")
from_git=${in_readme/<address>/file://localhost$root} # older pips need a host in the address
"${PYTHON:-python3}" -m venv "$work/env"
export PATH="$work/env/bin:$PATH"
pip install --quiet --constraint "$root/constraints.txt" "$from_git"

mkdir "$work/study" && cd "$work/study"
log="$work/study.log"
scenario-dispatch --cores 8 >"$log" 2>&1
test -s results/default/report.html
grep -q "\"commit\": \"$(git -C "$root" rev-parse HEAD)\"" results/default/provenance.json
scenario-dispatch --init >/dev/null
cmp constraints.txt "$root/constraints.txt"
scenario-dispatch --dry-run >"$log" 2>&1
grep -q "Nothing to be done" "$log"
sed -i.bak 's/^seed: 0/seed: 1/' config/config.yaml
scenario-dispatch --dry-run >"$log" 2>&1
grep -qE '^dispatch +8$' "$log"
scenario-dispatch --cores 8 --configfile config/own.yaml --config days=1 'scenarios=[5]' >"$log" 2>&1
grep -q ',recent,' results/own/tables/runs.csv
echo "From git: the default study and a user's strategy ran, and an edited config took effect"

git clone --quiet "$root" "$work/clone"
pip wheel --quiet --no-deps --wheel-dir "$work" "$work/clone"
pip install --quiet --no-deps --target "$work/wheel" "$work"/*.whl
for package in "$work"/wheel/*scenario_dispatch; do
    diff -r --exclude=__pycache__ "$package" "$work"/env/lib/python*/site-packages/"${package##*/}"
done
echo "A wheel installs the same files"
