# shellcheck shell=bash
# What every script needs: the checkout's root, the tools to use, and messages.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
: "${PG_CONFIG:=pg_config}"
: "${PYTHON:=/usr/bin/python3}"
: "${JOBS:=$(nproc)}"
# Layout and findings differ between releases, so these are named by version. Debian 12 and 13 have both.
: "${CLANG_FORMAT:=clang-format-19}"
: "${CLANG_TIDY:=clang-tidy-19}"

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# Prints the comment at the top of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \?//p' "$0" >&2
  exit 2
}

is_root() { ((EUID == 0)); }

run_make() { make -C "$ROOT" --no-print-directory -j"$JOBS" PG_CONFIG="$PG_CONFIG" "$@"; }
