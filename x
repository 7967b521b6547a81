#!/usr/bin/env bash
# Builds, serves and tests Fencepost, installing whatever is missing first.
# shellcheck disable=SC2119,SC2120 # The dispatch at the end passes the arguments.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=scripts/tools.sh
. scripts/tools.sh

usage() {
  cat <<'TEXT'
usage: ./x COMMAND

  serve [--port N] [--debug]  build the page and serve it on loopback
  build [--debug]             write the static site to dist/
  test                        run every test, the browser's included
  browser [NAME...]           run tests/browser/NAME.test.js (or all) against dist/
  lint                        check formatting, Clippy, rustdoc, JavaScript and shell scripts
  wasm ARGS...                run cargo for WebAssembly: ./x wasm clippy
  bench [ARGS...]             run the benchmark

--debug builds quickly, and gives a page that is large and slow.
TEXT
}

# Sets `profile` and `port` from the flags of `build` and `serve`.
read_flags() {
  profile=(--release --cargo-profile web)
  port=8080
  while [ $# -gt 0 ]; do
    case $1 in
      --debug) profile=(--release=false) ;;
      --port) port=${2:-} && set -- "$1" "${@:3}" ;;
      --port=*) port=${1#*=} ;;
      *) fail "unknown option '$1'; see ./x --help" ;;
    esac
    shift
  done
  if ! [[ $port =~ ^[1-9][0-9]{0,4}$ ]] || [ "$port" -gt 65535 ]; then
    fail "--port takes a number from 1 to 65535"
  fi
}

need_page_tools() {
  need_wasm_target
  need_trunk
  need_wasm_bindgen
  need_node_modules
}

# An optimised build keeps what scripts/split-page needs: relocations, and names with their types.
enter_page_environment() {
  enter_wasm_environment
  [ "${profile[0]}" = --release ] || return 0
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-Csymbol-mangling-version=v0 -Clink-arg=--emit-relocs"
  export LINKED_MODULE=${CARGO_TARGET_DIR:-$PWD/target}/$WASM/web/fencepost_web.wasm
}

build() {
  read_flags "$@"
  need_page_tools
  (enter_page_environment && trunk build --offline "${profile[@]}")
}

serve() {
  read_flags "$@"
  need_page_tools
  say "building the page; its address follows once it is being served"
  enter_page_environment
  exec trunk serve --offline "${profile[@]}" --address 127.0.0.1 --port "$port"
}

browser() {
  need_node_modules
  need_chromium
  [ -f dist/index.html ] || build
  local files=() name
  for name in "$@"; do
    files+=("tests/browser/$(basename "$name" .test.js).test.js")
  done
  [ $# -gt 0 ] || files=(tests/browser/*.test.js)
  [[ ${files[*]} != */flow.test.js* ]] || need_firefox
  node --test --test-concurrency=1 --test-reporter=spec "${files[@]}"
}

wasm() {
  [ $# -gt 0 ] || fail "wasm takes a cargo command, such as check"
  need_wasm_target
  if [ "$1" = test ]; then
    need_wasm_bindgen
    need_chromium
    need_node_modules
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER="node ../scripts/run-wasm-tests.js"
  fi
  for_wasm cargo "$1" --package fencepost-web --target "$WASM" "${@:2}"
}

test_all() {
  need_page_tools
  need_chromium
  need_firefox
  cargo test --locked --workspace --exclude fencepost-web
  node --test --test-reporter=spec tests/*.test.js
  wasm test --locked
  build
  browser
}

lint() {
  need_linters
  cargo fmt --all --check
  cargo clippy --locked --workspace --exclude fencepost-web --all-targets -- -D warnings
  wasm clippy --locked --all-targets -- -D warnings
  RUSTDOCFLAGS=-Dwarnings cargo doc --locked --no-deps
  npm run --silent lint
  grep -rlE '^#(!.*sh$| shellcheck shell)' x .ci scripts | xargs shellcheck --external-sources
}

command=${1:---help}
[ $# -eq 0 ] || shift
case $command in
  serve | build | browser | wasm | lint) "$command" "$@" ;;
  test) test_all ;;
  bench) exec scripts/bench "$@" ;;
  -h | --help | help) usage ;;
  *) usage >&2 && exit 2 ;;
esac
