# Each job calls the command that a developer would, and nothing else.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    # As root on Debian, the command installs the system packages that it needs.
    container: python:${{ matrix.python }}-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: packaging/test

  programs:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: packaging/test-programs

  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        id: python
        with:
          python-version: "3.13"
      # The hosted machine has no OpenGL, which the wizard's tests need.
      - run: packaging\test.cmd tests/engine
        shell: cmd
        env:
          PYTHON: ${{ steps.python.outputs.python-path }}

  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: packaging/test tests/engine
