#!/usr/bin/env bash
# Installs the committed project from a wheel and from git, each in a new environment, and runs
# it in an empty folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 40 "$work"/*.log; rm -rf "$work"' EXIT
python="$root/.venv/bin/python"
"$python" -m pip wheel --quiet --no-deps --wheel-dir "$work" "$root"

in_readme=$(sed -n 's/^pip install "\(.*\)"$/\1/p' "$root/README.md")
from_git=${in_readme/<address>/file://localhost$root} # older pips need a host in the address

for source in wheel git; do
    "$python" -m venv "$work/env-$source"
    [ $source = wheel ] && package=$(echo "$work"/*.whl) || package=$from_git
    "$work/env-$source/bin/pip" install --quiet --constraint "$root/constraints.txt" "$package"
    mkdir "$work/$source" && cd "$work/$source"
    command="$work/env-$source/bin/scenario-dispatch"
    "$command" --cores 8 >"$work/$source.log" 2>&1
    test -s results/default/report.html
    grep -q "\"commit\": \"$(git -C "$root" rev-parse HEAD)\"" results/default/provenance.json
    "$command" --init >/dev/null
    cmp constraints.txt "$root/constraints.txt"
    "$command" --dry-run >"$work/$source.log" 2>&1
    grep -q "Nothing to be done" "$work/$source.log"
    sed -i.bak 's/^seed: 0/seed: 1/' config/config.yaml
    "$command" --dry-run >"$work/$source.log" 2>&1
    grep -qE '^dispatch +8$' "$work/$source.log"
    "$command" --cores 8 --configfile config/own.yaml --config days=1 'scenarios=[5]' >"$work/$source.log" 2>&1
    grep -q ',recent,' results/own/tables/runs.csv
    echo "From $source: the default study and a user's strategy ran, and an edited config took effect"
done
diff -r --exclude=.fingerprints "$work"/{wheel,git}/results
