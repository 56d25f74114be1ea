# shellcheck shell=bash
# A private copy of a PostgreSQL installation, and a throwaway server in it.
# Everything lives under $scratch:
#
#   source/    a copy of the checkout, where the extension is built
#   install/   the installation, under its original paths
#   server/    the data directory, the socket and the log

# shellcheck source=scripts/lib/packages.sh
source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"

# PostgreSQL finds its files relative to its programs, so a copy that keeps the
# directories' relative places works without root and without a rebuild.
copy_installation() {
	local pg_config=${PG_CONFIG:-pg_config} root=$scratch/install
	local bindir libdir pkglibdir sharedir program

	bindir=$("$pg_config" --bindir)
	libdir=$("$pg_config" --libdir)
	pkglibdir=$("$pg_config" --pkglibdir)
	sharedir=$("$pg_config" --sharedir)
	mkdir -p "$root$bindir" "$root$pkglibdir" "$root$sharedir"
	# By name, since bindir may be all of /usr/bin.
	for program in "$bindir"/{postgres,initdb,psql,pgbench,createdb,dropdb,vacuumdb,pg_*}; do
		[[ ! -e $program ]] || cp -L "$program" "$root$bindir"
	done
	cp -RP "$pkglibdir/." "$root$pkglibdir" || return
	cp -RP "$sharedir/." "$root$sharedir" || return
	chmod -R u+w,go+rX "$root"

	# An installed release must never stand in for the code under test.
	rm -rf "$root$pkglibdir"/{,bitcode/}vitter_tsm* \
		"$root$sharedir"/extension/vitter_tsm*

	private_bindir=$root$bindir
	# shellcheck disable=SC2034 # for the test drivers
	private_pgxs=$root$pkglibdir/pgxs
	at_exit stop_servers
	export PATH=$private_bindir:$PATH

	if [[ -d $bindir/../conda-meta ]]; then
		relocate_conda_programs "${bindir%/bin}" "$root"
	else
		[[ ! -d $root$libdir ]] || libdir=$root$libdir
		export LD_LIBRARY_PATH=$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
	fi
}

# relocate_conda_programs PREFIX ROOT: conda's builds find their libraries by a
# relative path, but their other files only by the prefix that conda wrote into
# them.  It pads such strings with zeros, which leaves room for ROOT in front.
relocate_conda_programs() {
	prefix=$1 root=$2 perl -0777 -pi -e '
		BEGIN { ($prefix, $root) = @ENV{qw(prefix root)}; $room = length $root }
		s{(\Q$prefix\E[\w/]*\0)\0{$room}}{$root$1}g' "$2$1"/bin/*
}

# Builds the extension and installs it in a private installation, whose
# programs then lead PATH.  Honours PG_CONFIG, CC and PGXS's COPT.
install_privately() {
	pin_pg_config
	copy_checkout "$scratch/source" && copy_installation &&
		make_in "$scratch/source" install DESTDIR="$scratch/install" \
			PG_CONFIG="$PG_CONFIG" ${CC:+"CC=$CC"} >&2 &&
		chmod -R go+rX "$scratch/install"
}

# Nothing in the caller's environment may lead a client to a real cluster.
forget_connection_settings() {
	local name
	for name in $(compgen -e PG); do
		[[ $name == PG_* || $name == PGCTLTIMEOUT ]] || unset "$name"
	done
}

# start_server [SETTING=VALUE]...: starts a server from the programs on PATH
# and points the environment at it.  Only the socket's directory guards it.
# shellcheck disable=SC2120 # the settings are optional
start_server() {
	local home=$scratch/server setting value

	forget_connection_settings
	export PGHOST=$home PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
	export PGDATA=$home/data SERVER_LOG=$home/server.log
	mkdir -m 700 "$home"
	give_to_server_user "$home"
	write_server_ctl

	(cd "$home" && quietly "${as_server_user[@]}" initdb --no-sync \
		--auth-local=trust --auth-host=reject --username=postgres \
		--encoding=UTF8 --locale=C) || return
	for setting in listen_addresses= "unix_socket_directories=$home" \
		"port=$PGPORT" fsync=off "$@"; do
		value=${setting#*=}
		printf "%s = '%s'\n" "${setting%%=*}" "${value//\'/\'\'}"
	done >>"$PGDATA/postgresql.conf"
	server-ctl start || {
		cat "$SERVER_LOG" >&2
		return 1
	}
}

# Puts "server-ctl" on PATH: pg_ctl for this server, as the right user.
write_server_ctl() {
	mkdir -p "$scratch/bin"
	cat >"$scratch/bin/server-ctl" <<-END
		#!/bin/sh
		cd "$PGHOST" && exec ${as_server_user[*]} "$(command -v pg_ctl)" \\
			--silent --pgdata="$PGDATA" --log="$SERVER_LOG" "\$@" </dev/null
	END
	chmod 755 "$scratch/bin" "$scratch/bin/server-ctl"
	export PATH=$scratch/bin:$PATH
}

# Prints the bare results of each statement or psql command.
sql() {
	psql --no-psqlrc --quiet --no-align --tuples-only --set=ON_ERROR_STOP=1 \
		"${@/#/--command=}"
}

# Stops every server under $scratch, those of interrupted TAP tests too.
stop_servers() {
	local pid_file
	cd /
	find "$scratch" -name postmaster.pid | while read -r pid_file; do
		"${as_server_user[@]}" pg_ctl stop --silent --mode=immediate \
			--pgdata="${pid_file%/*}" 2>/dev/null || true
	done
}
