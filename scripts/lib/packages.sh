# shellcheck shell=bash
# Finding what is missing, and installing it on Debian and Ubuntu.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

missing_packages=()

# need PACKAGE [PROBE...]: notes a Debian package as missing unless the probe
# succeeds.  The default probe looks for a command of the package's name.
need() {
	local package=$1
	shift
	(($#)) || set -- have "$package"
	if ! "$@" >/dev/null 2>&1 &&
		[[ " ${missing_packages[*]} " != *" $package "* ]]; then
		missing_packages+=("$package")
	fi
}

has_header() {
	"${CC:-gcc}" -E -include "$1" -x c /dev/null
}

has_package() {
	[[ $(dpkg-query -W -f '${db:Status-Status}' "$1") == installed ]]
}

# has_postgres_file --bindir postgres
has_postgres_file() {
	[[ -e $("${PG_CONFIG:-pg_config}" "$1")/$2 ]]
}

postgres_major() {
	"${PG_CONFIG:-pg_config}" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/'
}

# Makes PG_CONFIG an absolute path, which survives changes of PATH and directory.
pin_pg_config() {
	PG_CONFIG=$(command -v "${PG_CONFIG:-pg_config}")
	[[ $PG_CONFIG == /* ]] || PG_CONFIG=$PWD/$PG_CONFIG
	export PG_CONFIG
}

need_compiler() {
	need make
	need gcc have "${CC:-gcc}"
	need libc6-dev has_header stdio.h
}

# A compiler, and a PostgreSQL server with its headers.
need_postgres() {
	local major=MAJOR
	need_compiler
	if is_root; then
		need util-linux have setpriv
	fi
	if have "${PG_CONFIG:-pg_config}"; then
		major=$(postgres_major 2>/dev/null) || major=MAJOR
	elif [[ -n ${PG_CONFIG:-} ]]; then
		die "PG_CONFIG is $PG_CONFIG, which is not a program"
	fi
	if [[ $major != MAJOR ]] && ((major < 15)); then
		die "PostgreSQL $major is too old; set PG_CONFIG to the pg_config of 15 or later"
	fi
	need "postgresql-$major" has_postgres_file --bindir postgres
	need "postgresql-server-dev-$major" \
		has_postgres_file --includedir-server postgres.h
}

need_sampler_test_tools() {
	need_compiler
	need libcmocka-dev has_header cmocka.h
	need libgsl-dev has_header gsl/gsl_cdf.h
}

need_tap_tools() {
	need perl have prove
	need libipc-run-perl perl -MIPC::Run -e 1
}

# node-postgres is left to provide_node_postgres.
need_orms() {
	need python3-django /usr/bin/python3 -c 'import django'
	need python3-psycopg2 /usr/bin/python3 -c 'import psycopg2'
	need python3-sqlalchemy /usr/bin/python3 -c 'import sqlalchemy'
	need ruby-activerecord /usr/bin/ruby -e 'require "active_record"'
	need ruby-pg /usr/bin/ruby -e 'require "pg"'
	need nodejs have node
}

need_linters() {
	need_postgres
	need_sampler_test_tools
	need clang
	need clang-format
	need clang-tidy
	need shellcheck
	need flake8 flake8 --version
	need mypy mypy --version
	need libperl-critic-perl have perlcritic
}

need_archive_tools() {
	need git
	need unzip
	need perl perl -MJSON::PP -e 1
}

need_packaging_tools() {
	need_postgres
	need git
	need build-essential has_package build-essential
	need debhelper have dh
	need postgresql-server-dev-all have dh_pgxs_test
}

# The major that is installed already, or else the distribution's own.
default_postgres_major() {
	{
		compgen -G '/usr/lib/postgresql/*/bin/postgres' ||
			LC_ALL=C apt-cache depends postgresql | grep 'Depends: postgresql-[0-9]'
	} | grep -oE '[0-9]+' | sort -n | tail -n 1
}

install_missing() {
	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq
		-o DPkg::Lock::Timeout=300)
	local major names=${missing_packages[*]//-MAJOR/}

	[[ -n $names ]] || return 0
	have apt-get ||
		die "please install these, or your system's equivalents: $names"
	if ! is_root; then
		have sudo || die "please have root install these packages: $names"
		apt=(sudo "${apt[@]}")
	fi

	say "Installing what is missing, with apt-get: $names"
	"${apt[@]}" update || say "Going on with the package lists at hand."
	if [[ ${missing_packages[*]} == *MAJOR* ]]; then
		major=$(default_postgres_major) || die "apt-get offers no PostgreSQL"
		((major >= 15)) ||
			die "this system offers PostgreSQL $major; get 15 or later from https://apt.postgresql.org"
		missing_packages=("${missing_packages[@]/MAJOR/$major}")
	fi
	quietly "${apt[@]}" install -y --no-install-recommends \
		"${missing_packages[@]}" </dev/null ||
		die "could not install ${missing_packages[*]}"
	missing_packages=()
	hash -r
}

has_node_postgres() {
	(cd / && "${as_server_user[@]}" node -e 'require("pg")') 2>/dev/null
}

# Puts node-postgres on NODE_PATH.  Debian's package cannot be installed beside
# a Node.js from another source, so it is only unpacked.
provide_node_postgres() {
	local home archive
	home=$(cache_directory)/node-pg
	export NODE_PATH=${NODE_PATH:+$NODE_PATH:}/usr/share/nodejs:$home/usr/share/nodejs
	has_node_postgres && return
	have apt-get || die "please install node-postgres, and put it on NODE_PATH"

	say "Unpacking the package node-pg, in $home"
	(
		umask 022
		rm -rf "$home" && mkdir -p "$home" && cd "$home" &&
			quietly apt-get download node-pg node-split2 node-xtend &&
			for archive in *.deb; do dpkg-deb --extract "$archive" .; done
	) || die "could not download node-pg; try apt-get update"
	has_node_postgres || die "node-pg does not load from $home"
}
