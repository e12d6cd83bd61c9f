#include "pg/runtime/postgres.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/row_scan.h"
#include "pg/runtime/settings.h"

extern "C" {

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init() {
  roadnet::pg::install_monitor();
  roadnet::pg::define_settings();
  roadnet::pg::install_row_scan();
}
}
