name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  postgres:
    name: PostgreSQL ${{ matrix.major }}
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        major: [15, 16, 17, 18, 19]
    env:
      PG_CONFIG: /usr/lib/postgresql/${{ matrix.major }}/bin/pg_config
    steps:
      - uses: actions/checkout@v4
      # A major that is still in beta has a component of its own.
      - name: Install PostgreSQL from apt.postgresql.org
        run: |
          sudo apt-get update
          sudo apt-get install -y postgresql-common
          sudo /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y -c ${{ matrix.major }}
          sudo apt-get install -y postgresql-${{ matrix.major }} postgresql-server-dev-${{ matrix.major }}
      - name: Install JIT, which is a package of its own from 18 on
        if: matrix.major >= 18
        run: sudo apt-get install -y postgresql-${{ matrix.major }}-jit
      - run: scripts/lint warnings
      - run: scripts/test
      - run: scripts/checks/install
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: logs-${{ matrix.major }}
          path: |
            log/
            regression.diffs
            output_iso/regression.diffs

  # The other jobs skip these tests.  Compression is in Timescale's package only.
  engines:
    name: TimescaleDB and Citus
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    env:
      PG_CONFIG: /usr/lib/postgresql/16/bin/pg_config
      REQUIRED_ENGINES: timescaledb citus
      # The address of the package service that both engines' install guides use.
      ENGINE_PACKAGES: ${{ vars.ENGINE_PACKAGES }}
    steps:
      - uses: actions/checkout@v4
      - name: Add the repositories of PostgreSQL and both engines
        run: |
          sudo apt-get update
          sudo apt-get install -y postgresql-common
          sudo /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y
          for repository in timescale/timescaledb citusdata/community; do
            url=${ENGINE_PACKAGES:?set this repository variable}/$repository
            key=/etc/apt/keyrings/${repository%/*}.asc
            sudo curl --fail --silent --show-error --location --output "$key" "$url/gpgkey"
            echo "deb [signed-by=$key] $url/ubuntu/ noble main" |
              sudo tee --append /etc/apt/sources.list.d/engines.list
          done
          sudo apt-get update
      - name: Install them
        run: >
          sudo apt-get install -y postgresql-16 postgresql-server-dev-16
          timescaledb-2-postgresql-16 postgresql-16-citus-14.0
      - run: scripts/test t/05*.pl
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: logs-engines
          path: log/

  # On Debian 12, since clang-format's output changes between its versions.
  lint:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: scripts/lint
