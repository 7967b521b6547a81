# Runs everything that a change must pass. The Pages workflow calls it for main, and publishes the site that it tested.
name: CI

on:
  pull_request:
  push:
    branches-ignore: [main]
  workflow_call:
    inputs:
      keep-site:
        description: Whether to hand the site on to GitHub Pages
        type: boolean
        default: false

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/fencepost/tools
            ~/.cargo/registry
          key: tools-${{ runner.os }}-${{ hashFiles('Cargo.lock', 'scripts/tools.sh') }}
          restore-keys: tools-${{ runner.os }}-
      # A later Clippy has new warnings, which should not stop a release.
      - name: Install the Rust of Cargo.toml
        run: rustup default "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)"
      - run: .ci/run
      - if: inputs.keep-site
        uses: actions/upload-pages-artifact@v5
        with:
          path: dist
