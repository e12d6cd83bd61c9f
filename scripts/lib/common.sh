# shellcheck shell=bash
# What every script needs: the checkout's root, the tools to use, and messages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
: "${PG_CONFIG:=pg_config}"
: "${PYTHON:=/usr/bin/python3}"
: "${JOBS:=$(nproc)}"
: "${CLANG_FORMAT:=clang-format}"
# Debian 12's default, version 14, cannot parse the ranges of its own C++ library.
: "${CLANG_TIDY:=clang-tidy-19}"

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf '%s: %s\n' "${0#"$ROOT"/}" "$*" >&2
  exit 1
}

# Prints the comment at the top of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \?//p' "$0" >&2
  exit 2
}

is_root() { ((EUID == 0)); }

in_git() { git -C "$ROOT" -c safe.directory="$ROOT" "$@"; }

unpack_commit() { mkdir -p "$2" && in_git archive "$1" | tar -x -C "$2"; }

run_make() { make -C "$ROOT" --no-print-directory -j"$JOBS" PG_CONFIG="$PG_CONFIG" "$@"; }

# Usage: require_steps KIND ARRAY_OF_KNOWN_NAMES NAME...
require_steps() {
  local kind=$1 name
  local -n known=$2
  for name in "${@:3}"; do
    [[ " ${known[*]} " == *" $name "* ]] || die "no $kind is named '$name'; choose from: ${known[*]}"
  done
}

# Usage: run_steps KIND NAME...
# Calls the function KIND_NAME for each name, going on after a failure so that one run shows them all.
run_steps() {
  local kind=$1 name failed=()
  shift
  for name in "$@"; do
    say "$name"
    SECONDS=0
    "${kind}_$name" || failed+=("$name")
    say "$name took $SECONDS s"
  done
  ((${#failed[@]} == 0)) || die "failed: ${failed[*]}"
  say "Passed: $*"
}
