# shellcheck shell=bash
# Keeping the score, for the closing line "N passed, N failed".

passed=0
failures=()
skipped=()

record_failure() {
	failures+=("$1")
}

report() {
	local failure
	echo
	((${#skipped[@]} == 0)) || echo "Skipped: ${skipped[*]}"
	for failure in "${failures[@]}"; do
		echo "FAILED: $failure"
	done
	echo "$passed passed, ${#failures[@]} failed"
	((passed > 0 && ${#failures[@]} == 0))
}

# check DESCRIPTION COMMAND...: runs COMMAND in a subshell, where the first
# command to fail ends it, and shows its output only then.
check() {
	local description=$1 transcript status
	shift
	# Not as a condition, where bash would switch "set -e" off for all of it.
	set +e
	transcript=$(
		set -e
		"$@" 2>&1
	)
	status=$?
	set -e
	if ((status == 0)); then
		echo "ok      $description"
		passed=$((passed + 1))
	else
		printf 'FAILED  %s\n%s\n' "$description" "$transcript"
		record_failure "$description"
	fi
}

# same ACTUAL EXPECTED
same() {
	[[ $1 == "$2" ]] && return
	printf 'expected: %s\n     got: %s\n' "$2" "$1"
	return 1
}

# contains TEXT PATTERN
contains() {
	grep -qE -- "$2" <<<"$1" && return
	printf 'expected "%s" in:\n%s\n' "$2" "$1"
	return 1
}
