name: CI

on: [push, pull_request]

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --component clippy,rustfmt && rustup default 1.95
      - run: .ci/run

  # These runners have no GPU, and the tests that draw with OpenGL open their contexts through EGL, which neither
  # system has. Everything is built here; the tests that need no OpenGL are run.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: cargo build --release --locked --all-targets
      - run: cargo test --release --locked --lib -- --skip analysis::tests --skip gl::tests --skip glsl::tests --skip llvmpipe
      - run: cargo test --release --locked --test cli -- a_version_1_scene bad_usage a_closed_pipe
