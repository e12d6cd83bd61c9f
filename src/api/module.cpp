#include "pg/postgres.h"
#include "pg/progress.h"
#include "pg/settings.h"

extern "C" {

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init() {
  roadnet::pg::install_monitor();
  roadnet::pg::define_settings();
}
}
