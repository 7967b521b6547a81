# shellcheck shell=bash
# Finds the tools that ./x needs. Each need_* function returns at once if its tool is there, and
# otherwise says what it is about to install and installs it.

WASM=wasm32-unknown-unknown
TRUNK_VERSION=0.21.14
TOOLS=${FENCEPOST_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/fencepost/tools}
OWN_TOOLS=$TOOLS/bin:$PWD/node_modules/.bin
PATH=$OWN_TOOLS:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf 'x: %s\n' "$*" >&2; }
fail() { say "$@" && exit 2; }
has() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
apt_install() {
  local missing=() package
  for package in "$@"; do
    dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "installing Debian packages: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# Prints the first of some names under which apt has a package. Debian and Ubuntu differ.
apt_name() {
  local package
  as_root apt-get update -qq >&2
  for package in "$@"; do
    [[ $(LC_ALL=C apt-cache policy "$package") != *"Candidate: "[0-9]* ]] || { echo "$package" && return; }
  done
  fail "apt has none of: $*"
}

# need_command COMMAND BREW_FORMULA DEBIAN_PACKAGE...
need_command() {
  if has "$1"; then
    return
  elif has apt-get; then
    apt_install "${@:3}"
  elif has brew; then
    say "installing $2 with Homebrew"
    brew install "$2"
  else
    fail "please install $1, then try again"
  fi
}

need_cargo() {
  has cargo || has apt-get || fail "please install Rust from https://rustup.rs, then try again"
  has cargo || apt_install rustc-web cargo-web ca-certificates
  need_command cc gcc build-essential
}

# Whether this compiler has the standard library for WebAssembly.
has_wasm_library() {
  has "$1" && compgen -G "$("$1" --print sysroot)/lib/rustlib/$WASM/lib/libstd-*.rlib" >/dev/null
}

# Prefers the usual compiler, and falls back on Debian's where rustup cannot add the target.
need_wasm_target() {
  need_cargo
  if has_wasm_library rustc || has_wasm_library /usr/bin/rustc; then
    return
  fi
  if has rustup; then
    say "installing the $WASM target with rustup"
    RUSTUP_MAX_RETRIES=0 rustup target add "$WASM" && return
  fi
  has apt-get || fail "please install Rust's $WASM target, then try again"
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  build_wasm_library
}

# Debian ships no WebAssembly library for its current Rust, but does ship the source.
build_wasm_library() {
  local crate library=/usr/lib/rustlib/$WASM/lib
  say "building Rust's standard library for WebAssembly, once, into $library"
  crate=$(mktemp -d)
  (
    cd "$crate" || exit
    /usr/bin/cargo init --quiet --lib --vcs none --name empty
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      /usr/bin/cargo build --release --target "$WASM" --target-dir target -Zbuild-std=std,panic_abort,test
    cd "target/$WASM/release/deps" || exit
    rm -f libempty-*
    as_root mkdir -p "$library"
    as_root cp ./*.rlib ./*.rmeta "$library"
  )
  rm -rf "$crate"
}

# Selects the compiler that has the target. Debian's gets a target folder of its own, or the two
# compilers would rebuild each other's work.
enter_wasm_environment() {
  if ! has_wasm_library rustc; then
    export PATH=$OWN_TOOLS:/usr/bin:$PATH
    export CARGO_TARGET_DIR=$PWD/target/debian
  fi
  if [ "$(rustc --print sysroot)" = /usr ] && has wasm-ld-22; then
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  fi
}

for_wasm() { (enter_wasm_environment && "$@"); }

# need_crate COMMAND CRATE VERSION [FLAG...]. An unoptimised tool builds several times sooner.
need_crate() {
  [ "$("$1" --version 2>/dev/null | cut -d' ' -f2)" != "$3" ] || return 0
  say "installing $2 $3 into $TOOLS, which takes a few minutes"
  CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --debug --force --root "$TOOLS" --version "$3" "${@:4}" "$2"
  hash -r
}

need_trunk() { need_crate trunk trunk "$TRUNK_VERSION" --locked; }

# The tool must be of the same version as the crate.
need_wasm_bindgen() {
  need_crate wasm-bindgen wasm-bindgen-cli "$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)"
}

# Debian 12 has Node 18, so package.json pins nothing that needs a later one.
need_node() {
  need_command npm node nodejs npm
  local major minor
  IFS=v. read -r _ major minor _ <<<"$(node --version)"
  ((major > 18 || (major == 18 && minor >= 19))) ||
    fail "Node $major.$minor is too old: please put Node 18.19 or later on PATH, then try again"
}

need_node_modules() {
  need_node
  cmp -s package-lock.json node_modules/.installed && return
  say "installing the npm packages of package-lock.json into node_modules"
  npm ci --no-audit --no-fund
  cp package-lock.json node_modules/.installed
}

# find_browser VARIABLE NAME... exports the path of the first that exists. The variable's own value comes first.
find_browser() {
  local name
  for name in ${!1:+"${!1}"} "${@:2}"; do
    has "$name" || continue
    export "$1=$(command -v "$name")"
    return
  done
  return 1
}

# need_browser VARIABLE BREW_CASK "APT_PACKAGE..." NAME...
need_browser() {
  local packages package
  find_browser "$1" "${@:4}" && return
  if has apt-get; then
    read -ra packages <<<"$3"
    package=$(apt_name "${packages[@]}")
    apt_install "$package"
  elif has brew; then
    say "installing $2 with Homebrew"
    brew install --cask "$2"
  fi
  find_browser "$1" "${@:4}" || fail "please set $1 to the browser's path, then try again"
}

need_chromium() {
  need_browser CHROMIUM google-chrome "chromium chromium-browser" \
    chromium chromium-browser google-chrome "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
}

need_firefox() {
  need_browser FIREFOX firefox "firefox-esr firefox" firefox-esr firefox /Applications/Firefox.app/Contents/MacOS/firefox
}

# need_component CARGO_COMMAND RUSTUP_COMPONENT DEBIAN_PACKAGE
need_component() {
  cargo "$1" --version >/dev/null 2>&1 && return
  if has rustup; then
    say "installing $2 with rustup"
    rustup component add "$2"
  else
    apt_install "$3"
  fi
}

need_linters() {
  need_wasm_target
  need_component fmt rustfmt rustfmt-web
  need_component clippy clippy rust-web-clippy
  need_node_modules
  need_command shellcheck shellcheck shellcheck
}
