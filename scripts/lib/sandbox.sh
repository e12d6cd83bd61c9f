# shellcheck shell=bash
# A sandbox is a directory with a private PostgreSQL installation that has roadnet in it, and its servers.
#
# PostgreSQL finds its libraries and extensions relative to its executables. So copied executables beside
# links to the system's other files make an installation that we can add to without touching the system.

source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# PostgreSQL refuses to run as root, so root borrows an account.
server_account() { if id postgres &>/dev/null; then echo postgres; else echo nobody; fi; }

# Runs a command in a directory of the sandbox, because that account may not be able to enter the checkout.
unprivileged_in() {
  local directory=$1 account
  shift
  if is_root; then
    account=$(server_account)
    env -C "$directory" HOME="$directory" USER="$account" LOGNAME="$account" \
      setpriv --reuid "$account" --regid "$(id -g "$account")" --clear-groups "$@"
  else
    env -C "$directory" "$@"
  fi
}

hand_over() { if is_root; then chown -R "$(server_account)" "$@"; fi; }

# Points PATH and libpq at a sandbox, and away from any server that the caller's environment names.
enter_sandbox() {
  local libraries
  SANDBOX=$1
  # The sandbox has a pg_config of its own, which must not take the place of this one.
  PG_CONFIG=$(command -v "$PG_CONFIG") || die "pg_config is missing; run 'make packages'"
  SANDBOX_BIN=$SANDBOX/install$("$PG_CONFIG" --bindir)
  unset PGHOSTADDR PGSERVICE PGDATA PGOPTIONS PGPASSWORD PGSSLMODE PGTARGETSESSIONATTRS
  export PATH=$SANDBOX_BIN:$PATH PGHOST=$SANDBOX/server PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
  # In a PostgreSQL that was moved after its build, postgres_fdw would find the system's older libpq.
  libraries=$("$PG_CONFIG" --libdir)
  [[ $libraries == /usr/lib* ]] || export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

# Creates a sandbox that goes when the script ends, however it ends.
create_temporary_sandbox() {
  SANDBOX=$(mktemp -d -t roadnet.XXXXXX)
  trap remove_sandbox EXIT
  trap 'exit 129' HUP
  trap 'exit 130' INT
  trap 'exit 143' TERM
  chmod 755 "$SANDBOX"
  enter_sandbox "$SANDBOX"
}

remove_sandbox() {
  local pid_file
  while IFS= read -r pid_file; do
    unprivileged_in / "$SANDBOX_BIN/pg_ctl" stop -s -m immediate -D "${pid_file%/*}" &>/dev/null || true
  done < <(find "$SANDBOX" -name postmaster.pid 2>/dev/null)
  rm -rf "$SANDBOX"
}

copy_postgres() {
  local directory
  mkdir -p "$SANDBOX_BIN"
  cp -RL "$("$PG_CONFIG" --bindir)/." "$SANDBOX_BIN"
  for directory in "$("$PG_CONFIG" --pkglibdir)" "$("$PG_CONFIG" --sharedir)"; do
    mkdir -p "$SANDBOX/install$directory"
    cp -Rsn "$directory/." "$SANDBOX/install$directory"
  done
}

# Also the links to a roadnet that is installed in the system.
remove_extension() { find "$SANDBOX/install" -name 'roadnet*' ! -type d -delete; }

# Builds roadnet and puts it into the sandbox. New connections to a running server load the new library.
stage_extension() {
  [[ -f $("$PG_CONFIG" --sharedir)/extension/postgis.control ]] || die "the PostgreSQL of $PG_CONFIG has no PostGIS"
  run_make -s all >&2
  (
    umask 022
    [[ -d $SANDBOX_BIN ]] || copy_postgres
    remove_extension
    run_make -s install DESTDIR="$SANDBOX/install" >&2
  )
}

# Starts a server on a socket that only its account and root can reach. Arguments are NAME=VALUE settings.
start_server() {
  local setting value
  mkdir -m 700 "$PGHOST"
  hand_over "$PGHOST"
  unprivileged_in "$PGHOST" initdb -D data -U "$PGUSER" -A trust -E UTF8 --no-locale --no-sync >/dev/null
  for setting in listen_addresses= "unix_socket_directories=$PGHOST" "port=$PGPORT" fsync=off "$@"; do
    [[ $setting == ?*=* ]] || die "a setting has the form NAME=VALUE, unlike '$setting'"
    value=${setting#*=}
    printf "%s = '%s'\n" "${setting%%=*}" "${value//\'/\'\'}"
  done >>"$PGHOST/data/postgresql.conf"
  if ! unprivileged_in "$PGHOST" pg_ctl start -s -w -D "$PGHOST/data" -l "$PGHOST/log"; then
    cat "$PGHOST/log" >&2
    die "the server did not start"
  fi
}

# Arguments are NAME=VALUE settings for this run of the server only.
restart_server() {
  local options=("${@/#/-c }")
  unprivileged_in "$PGHOST" pg_ctl stop -s -w -t 600 -m fast -D "$PGHOST/data"
  unprivileged_in "$PGHOST" pg_ctl start -s -w -D "$PGHOST/data" -l "$PGHOST/log" -o "${options[*]}"
}

sql() { psql -Xq -v ON_ERROR_STOP=1 -P pager=off "$@"; }

# Starts a server with roadnet for each name, and makes it a foreign server of the first one.
start_foreign_servers() {
  local name
  sql -c 'CREATE EXTENSION postgres_fdw'
  for name in "$@"; do
    PGHOST=$SANDBOX/$name start_server shared_buffers=256MB jit=off
    PGHOST=$SANDBOX/$name sql -c 'SET client_min_messages = warning' -c 'CREATE EXTENSION roadnet CASCADE'
    sql -v "name=$name" -v "host=$SANDBOX/$name" <<<"
      CREATE SERVER :name FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host :'host', dbname '$PGDATABASE');
      CREATE USER MAPPING FOR CURRENT_USER SERVER :name"
  done
}

# Shows the part of the server's log that explains a lost connection.
report_crashes() {
  grep -E -B5 -A5 'terminated by signal|PANIC:|TRAP:' "$PGHOST/log" 2>/dev/null | tail -n 60 >&2 || true
}

# Moves the leading "-c NAME=VALUE" arguments into SETTINGS, and the others into ARGUMENTS.
# shellcheck disable=SC2034
split_settings() {
  SETTINGS=()
  while [[ ${1-} == -c ]]; do
    (($# > 1)) || usage
    SETTINGS+=("$2")
    shift 2
  done
  ARGUMENTS=("$@")
}
