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
        major: [15, 16, 17, 18]
    env:
      PG_CONFIG: /usr/lib/postgresql/${{ matrix.major }}/bin/pg_config
    steps:
      - uses: actions/checkout@v4
      - name: Install PostgreSQL from apt.postgresql.org
        run: |
          sudo apt-get update
          sudo apt-get install -y postgresql-common
          sudo /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y -v ${{ matrix.major }}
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

  # On Debian 12, since clang-format's output changes between its versions.
  lint:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: scripts/lint
