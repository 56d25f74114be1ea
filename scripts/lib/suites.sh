# shellcheck shell=bash
# Running each kind of test.  A test passes only when its runner says so:
# whatever crashed, or was never reached, has failed.

# shellcheck source=scripts/lib/server.sh
source "$(dirname "${BASH_SOURCE[0]}")/server.sh"

# shellcheck source=scripts/lib/score.sh
source "$(dirname "${BASH_SOURCE[0]}")/score.sh"

output=${TEST_OUTPUT:-$checkout}

# Copies files from the scratch copy of the checkout to where a person looks.
keep() {
	local path
	for path; do
		if [[ -e $scratch/source/$path ]]; then
			mkdir -p "$(dirname "$output/$path")"
			cp "$scratch/source/$path" "$output/$path"
		else
			rm -f "$output/$path"
		fi
	done
}

in_source() {
	(cd "$scratch/source" && exec "${as_server_user[@]}" TMPDIR="$PWD" "$@")
}

run_sampler() {
	local log=$scratch/sampler.log status=0 before=${#failures[@]} name ok

	echo "== sampler"
	make_in "$checkout/sampler/test" check BUILD="$scratch/sampler" 2>&1 |
		tee "$log" || status=$?
	ok=$(grep -c '^\[ *OK \]' "$log") || true
	passed=$((passed + ok))
	while read -r name; do
		record_failure "sampler: $name"
	done < <(sed -n 's/^\[ *FAILED *\] \([^ ]*\)$/\1/p' "$log" | sort -u)
	if ((${#failures[@]} == before && (status != 0 || ok == 0))); then
		record_failure "the sampler's suite"
	fi
}

# run_driver PROGRAM DIRECTORY NAME...: pg_regress, or its isolation twin.
run_driver() {
	local driver=$1 directory=$2 log=$scratch/driver.log
	local status=0 before=${#failures[@]} name
	shift 2

	# The driver gives up at a test that has no expected file yet.
	in_source mkdir -p expected
	for name; do
		in_source touch "expected/$name.out"
	done
	in_source "$private_pgxs/src/test/$driver" --bindir="$private_bindir" \
		--outputdir="$directory" "$@" 2>&1 | tee "$log" |
		grep --line-buffered -E '^(test |(not )?ok )|[Ee]rror|ERROR|Bail|could not|No such' ||
		status=$?
	for name; do
		keep "$directory/results/$name.out"
		if grep -qE "^(test $name +\.\.\. ok|ok [0-9]+ +- $name) " "$log"; then
			passed=$((passed + 1))
		else
			record_failure "$name (see $directory/regression.diffs)"
		fi
	done
	if ((status != 0 && ${#failures[@]} == before)); then
		record_failure "$driver"
	fi
	keep "$directory/regression.diffs"
	[[ ! -s $output/$directory/regression.diffs ]] ||
		head -n 200 "$output/$directory/regression.diffs"
}

run_regress() {
	local name names=(setup)
	echo "== regress"
	for name; do
		[[ " ${names[*]} " == *" $name "* ]] || names+=("$name")
	done
	run_driver regress/pg_regress . "${names[@]}"
}

run_isolation() {
	echo "== isolation"
	run_driver isolation/pg_isolation_regress output_iso "$@"
}

# A backend can crash, or trip a sanitizer, without changing any test's output.
stop_and_check_server() {
	server-ctl stop || record_failure "the server's shutdown"
	cp "$SERVER_LOG" "$output/log/server.log"
	if grep -E 'terminated by signal|^TRAP:|PANIC:|: runtime error: ' "$SERVER_LOG"; then
		record_failure "the server (see log/server.log)"
	fi
}

put_server_under_valgrind() {
	local postgres=$private_bindir/postgres
	mkdir "$scratch/valgrind"
	give_to_server_user "$scratch/valgrind"
	mv "$postgres" "$postgres.real"
	# initdb and pg_ctl's version check need no watching, and would be slow.
	cat >"$postgres" <<-END
		#!/bin/sh
		[ "\$1" = -D ] || exec "$postgres.real" "\$@"
		exec valgrind --quiet --leak-check=no --num-callers=30 \\
			--suppressions="$scratch/source/scripts/lib/valgrind.supp" \\
			--log-file="$scratch/valgrind/%p.log" "$postgres.real" "\$@"
	END
	chmod 755 "$postgres"
	export PGCTLTIMEOUT=300
}

take_server_from_valgrind() {
	mv "$private_bindir/postgres.real" "$private_bindir/postgres"
	if cat "$scratch"/valgrind/*.log </dev/null >"$output/log/valgrind.log" &&
		[[ -n $(ls "$scratch/valgrind") && ! -s $output/log/valgrind.log ]]; then
		passed=$((passed + 1))
	else
		head -n 200 "$output/log/valgrind.log"
		record_failure "valgrind (see log/valgrind.log)"
	fi
}

run_tap() {
	local modules=$private_pgxs/src/test/perl source=$scratch/source test name
	local log=$scratch/prove.log

	echo "== tap"
	if [[ ! -e $modules/PostgreSQL/Test/Cluster.pm ]]; then
		record_failure "tap: this PostgreSQL was built without --enable-tap-tests"
		return
	fi
	forget_connection_settings
	for test; do
		name=$(basename "$test" .pl)
		if in_source TESTDIR="$source" TESTDATADIR="$source/tmp_check" \
			TESTLOGDIR="$source/tmp_check/log" top_builddir="$source" \
			PG_REGRESS="$private_pgxs/src/test/regress/pg_regress" \
			prove -I "$modules" -I t "$test" </dev/null 2>&1 | tee "$log" |
			sed -E '/^(All tests successful|Result: )/d; s/^Files=1, Tests=([0-9]+), +([0-9]+) wall.*/    \1 checks, \2 s/'; then
			if grep -q '^Result: NOTESTS' "$log"; then
				skipped+=("$test")
			else
				passed=$((passed + 1))
			fi
		else
			record_failure "$test (see log/regress_log_$name)"
		fi
	done
	cp "$source"/tmp_check/log/* "$output/log" || true
}
