# shellcheck shell=bash
# What the checks of the ways to install have in common.

# shellcheck source=scripts/lib/server.sh
source "$(dirname "${BASH_SOURCE[0]}")/server.sh"
# shellcheck source=scripts/lib/score.sh
source "$checkout/scripts/lib/score.sh"

# Sets $version too.  A clone has only what was committed, as a user's has.
clone_last_commit() {
	quietly git clone --quiet "file://$checkout" "$scratch/clone"
	# shellcheck disable=SC2034 # for the callers
	version=$(sed -n "s/^default_version = '\(.*\)'/\1/p" "$scratch/clone/vitter_tsm.control")
}

# main_queries_work NEW_DATABASE
main_queries_work() {
	local -x PGDATABASE=$1
	createdb
	sql 'CREATE EXTENSION vitter_tsm' \
		'CREATE TABLE orders AS SELECT id, id % 2 AS region, id / 100.0 AS total
		 FROM generate_series(1, 100000) id'
	same "$(sql 'SELECT count(*), count(DISTINCT id) FROM orders TABLESAMPLE VITTER(1000)')" \
		'1000|1000'
	same "$(sql 'SELECT region, cardinality(reservoir_sample(total, 10))
		FROM orders GROUP BY region ORDER BY region')" $'0|10\n1|10'
}
