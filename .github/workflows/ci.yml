name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    # The linters' verdicts are those of this system's versions.
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates curl bzip2
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  # The way in with no root, on each kind of machine.
  conda:
    strategy:
      fail-fast: false
      matrix:
        machine: [ubuntu-24.04, ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
      - run: scripts/demo
      - run: cmake --preset release -DPERMULEARN_TESTS=ON && cmake --build build
      - run: ctest --preset release --parallel 2
      - run: pip install . && permulearn run configs/market.json

  linux-wheel:
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 30
    strategy:
      matrix:
        machine: [ubuntu-24.04, ubuntu-24.04-arm]
        python: ["3.10", "3.11", "3.12"]
    # An old C library makes a wheel that runs in more places.
    container: python:${{ matrix.python }}-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: scripts/wheel
      - run: pip install dist/*.whl && permulearn run configs/demo.json
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.machine }}-${{ matrix.python }}
          path: dist/*.whl

  macos-wheel:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: npm install --prefix "$RUNNER_TEMP" chart.js@3.9.1
      - run: pipx run 'cibuildwheel>=3,<4' --output-dir dist
        env:
          PERMULEARN_CHART_JS: ${{ runner.temp }}/node_modules/chart.js/dist/chart.min.js
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-macos
          path: dist/*.whl
