# UNTRIED: this workflow has never run. Once it has passed, say so here, in CONTRIBUTING.md, README.md and docs/limits.md.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    name: Linux, with style, types, layers, the wheel and the manual
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Pango
        run: sudo apt-get update -qq && sudo apt-get install -y -qq libpango-1.0-0 libpangoft2-1.0-0
      - run: bash .ci/run

  other-systems:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, python: "3.13" }
          - { os: windows-latest, python: "3.11" }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install Pango from Homebrew
        if: runner.os == 'macOS'
        run: brew install pango
      # The runner has MSYS2 at C:\msys64, where WeasyPrint looks by default.
      - name: Install Pango from MSYS2
        if: runner.os == 'Windows'
        shell: cmd
        run: C:\msys64\usr\bin\bash.exe -lc "pacman -S --noconfirm --needed mingw-w64-x86_64-pango"
      - run: python -m pip install --editable ".[test]"
      # PYTHONUTF8 stays unset, because users on Windows do not set it and it would hide a forgotten encoding.
      - name: Run the tests
        run: |
          # macOS drops this variable when it starts a system shell, so it cannot be set under `env`.
          if [ "$RUNNER_OS" = macOS ]; then export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"; fi
          python -c "import weasyprint"  # Without Pango, fail here and not in every test of a PDF.
          python -m pytest -n auto
