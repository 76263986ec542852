name: CI
on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:  # by the release
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-15
            options: ""
          - os: windows-2022
            options: -Ccmake.args=-TClangCL
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: pip install ".[test]" ${{ matrix.options }}
      - run: pytest -m "not slow"
