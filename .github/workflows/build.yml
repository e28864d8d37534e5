name: Build, test and package

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    name: ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install stable --profile minimal && rustup default stable
      - uses: Swatinem/rust-cache@v2
      - name: Build and package
        run: scripts/package
      - uses: actions/upload-artifact@v4
        with:
          name: orogen-${{ runner.os }}
          path: |
            target/package/orogen-*.zip
            target/package/orogen-*.tar.gz
          if-no-files-found: error
      # The tests run on Mesa's software driver on Linux, on WARP on Windows, and on the runner's Metal on macOS.
      - name: Test
        run: |
          if [[ $RUNNER_OS == Windows ]]; then
            export PATH="$PWD/target/package/dxc/bin/x64:$PATH"
          fi
          scripts/test
