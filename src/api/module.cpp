#include "pg/postgres.h"
#include "pg/progress.h"

extern "C" {

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init() { roadnet::pg::install_monitor(); }  // NOLINT(bugprone-reserved-identifier)
}
