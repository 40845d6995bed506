#!/bin/bash
# Runs the pgTAP, pg_regress and isolation tests on the server that server.sh has started.
set -euo pipefail
cd "$(dirname "$0")/.."

drivers=$(dirname "$("${PG_CONFIG:-pg_config}" --pgxs)")/../test
results=.build/regress

# Runs a driver over the files in a folder. The expected output is in ./expected.
run_driver() {
    local driver=$1 file names=()
    for file in "$2"/*; do names+=("$(basename "${file%.*}")"); done
    mkdir -p $results
    "$drivers/$driver" --bindir="$PCON_BINDIR" --inputdir=$results/input --outputdir=$results \
        --load-extension=pcon "${names[@]}" || { cat $results/regression.diffs && return 1; }
}

psql -Xq -v ON_ERROR_STOP=1 -c 'CREATE DATABASE tap'
psql -Xq -v ON_ERROR_STOP=1 -d tap -f test/pgtap/fixtures.psql
pg_prove --directives --failures --comments -d tap test/pgtap/*.sql

# The drivers of PostgreSQL 15 want input and expected output side by side.
rm -rf $results
mkdir -p $results/input
cp -r test/sql test/specs expected $results/input
run_driver regress/pg_regress test/sql
run_driver isolation/pg_isolation_regress test/specs
