#!/usr/bin/env bash
# Runs a small study, and the test of Snakemake's internals, on the oldest and on the newest
# Snakemake that pyproject.toml allows. Each is put ahead of the one in .venv.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 40 "$work"/*.log; rm -rf "$work"' EXIT
range=$(grep -oE 'snakemake>=[^"]+' "$root/pyproject.toml")
oldest=$(echo "$range" | sed -E 's/>=([^,]+).*/==\1/')

export PATH="$root/.venv/bin:$PATH"
grep -v '^snakemake' "$root/constraints.txt" >"$work/constraints.txt"
for end in oldest newest; do
    [ $end = oldest ] && wanted=$oldest || wanted=$range
    export PYTHONPATH="$work/packages-$end"
    pip install --quiet --target "$PYTHONPATH" --constraint "$work/constraints.txt" "$wanted"
    python -c 'import snakemake; print(snakemake.__file__)' | grep -qF "$PYTHONPATH"
    mkdir "$work/$end" && cd "$work/$end"
    scenario-dispatch --cores 2 --config days=1 'scenarios=[5]' replications=2 >"$work/study.log" 2>&1
    grep -q "was cheapest" "$work/study.log"
    (cd "$root" && pytest --quiet -p no:cacheprovider tests/workflow/test_internals.py >"$work/tests.log")
    echo "Snakemake $(snakemake --version): the study ran"
done
diff "$work"/{oldest,newest}/results/default/tables/runs.csv
