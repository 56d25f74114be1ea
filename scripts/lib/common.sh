# shellcheck shell=bash
# What every script starts with: strict mode, messages, and a scratch directory
# that goes away however the script ends.

if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] < 404)); then
	echo "${0##*/}: please install bash 4.4 or later" >&2
	exit 2
fi
set -euo pipefail

checkout=$(CDPATH='' cd -- "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN)
exit_actions=()
scratch=

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "${0##*/}: $*"
	exit 2
}

# Prints the comment that opens the running script.
usage() {
	sed -n '2,/^$/s/^# \{0,1\}//p' "$0"
}

have() {
	command -v "$1" >/dev/null
}

is_root() {
	((EUID == 0))
}

# Runs a command in silence, unless it fails.
quietly() {
	local output
	output=$("$@" 2>&1) && return
	say "$output"
	return 1
}

# Has a function called when the script ends, ahead of those named earlier.
at_exit() {
	# A subshell must not clean up for its parent.
	[[ ${exiting_shell:-} == "$BASHPID" ]] || exit_actions=()
	exiting_shell=$BASHPID
	exit_actions=("$1" "${exit_actions[@]}")
	trap run_exit_actions EXIT
	# Otherwise bash carries on when a child catches Ctrl-C and exits.
	trap 'exit 130' INT
}

run_exit_actions() {
	local action
	trap '' INT TERM HUP PIPE
	for action in "${exit_actions[@]}"; do
		"$action" || true
	done
}

# Runs a command as the owner of throwaway servers.  PostgreSQL refuses root,
# and "postgres" could write to the machine's real clusters.
as_server_user=(env)
if is_root; then
	as_server_user=(setpriv --reuid=nobody "--regid=$(id -g nobody)"
		--clear-groups env USER=nobody LOGNAME=nobody HOME=/nonexistent)
fi

give_to_server_user() {
	if is_root; then
		chown -R nobody "$@"
	fi
}

# Where downloads are kept.  The server's user must be able to read them, and
# root's home is closed to it.
cache_directory() {
	if is_root; then
		echo /var/cache/vitter_tsm
	else
		echo "${XDG_CACHE_HOME:-$HOME/.cache}/vitter_tsm"
	fi
}

# Sets $scratch.  A socket's path holds about 100 bytes, and root's TMPDIR may
# be closed to the server's user.
make_scratch() {
	local parent=${TMPDIR:-/tmp}
	if [[ $parent != /* || $parent == *[^[:alnum:]/._-]* ]] ||
		((${#parent} > 50)) || ! "${as_server_user[@]}" test -x "$parent"; then
		parent=/tmp
	fi
	at_exit remove_scratch
	scratch=$(mktemp -d "$parent/vitter_tsm.XXXXXX")
	chmod 755 "$scratch"
}

remove_scratch() {
	rm -rf "$scratch"
}

# Copies the checkout as it stands, less its history and what builds have left.
copy_checkout() {
	mkdir -p "$1"
	tar -C "$checkout" -cf - --exclude=.git --exclude='*.o' --exclude='*.so' \
		--exclude='*.dylib' --exclude=.mypy_cache --exclude=./log \
		--exclude=./results --exclude=./output_iso --exclude=./tmp_check \
		--exclude='./regression.*' . | tar -C "$1" -xf - --no-same-owner
}

# make, on every core, whatever make this script was itself started from.
make_in() {
	MAKEFLAGS='' MAKELEVEL='' make -s -j"$cores" -C "$@"
}
