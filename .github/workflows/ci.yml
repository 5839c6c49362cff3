name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # Debian, since .ci/run installs its packages by their Debian names.
    container:
      image: rust:1-bookworm
      # The tests of a full disk mount a small one of their own.
      options: --privileged --shm-size 2g
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update -qq && apt-get install -y -qq python3-venv
      - run: .ci/run
