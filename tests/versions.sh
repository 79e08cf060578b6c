#!/usr/bin/env bash
# Runs a small study, and the tests of Snakemake's internals, on the oldest and on the newest
# Snakemake that pyproject.toml allows.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 40 "$work"/*.log; rm -rf "$work"' EXIT
range=$(grep -oE 'snakemake>=[^"]+' "$root/pyproject.toml")
oldest=$(echo "$range" | sed -E 's/>=([^,]+).*/==\1/')

"$root/.venv/bin/python" -m venv "$work/env"
export PATH="$work/env/bin:$PATH"
grep -v '^snakemake' "$root/constraints.txt" >"$work/constraints.txt"
for wanted in "$oldest" "$range"; do
    pip install --quiet --upgrade --constraint "$work/constraints.txt" "$root[cluster]" pytest "$wanted"
    mkdir "$work/$wanted" && cd "$work/$wanted"
    scenario-dispatch --cores 2 --config days=1 'scenarios=[5]' replications=2 >"$work/study.log" 2>&1
    grep -q "was cheapest" "$work/study.log"
    (cd "$root" && pytest --quiet -p no:cacheprovider tests/workflow/test_internals.py >"$work/tests.log")
    echo "Snakemake $(snakemake --version): the study ran"
done
diff "$work"/snakemake*/results/default/tables/runs.csv
