#include "api/entry.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"
#include "pg/runtime/sql.h"

namespace roadnet::api {

ROADNET_FUNCTION(diagnose) {
  const auto reader = pg::Reader::open(arguments.network());
  reader->edges();
  pg::Rows rows(arguments);
  const std::array parameters{
      pg::Parameter{TEXTOID, arguments.datum(0)},
      pg::Parameter{FLOAT8OID, arguments.is_null(1) ? Float8GetDatum(-1) : arguments.datum(1)}};
  pg::for_each_row("SELECT * FROM roadnet_data.find_problems($1, $2)", parameters, [&](pg::SqlRow row) {
    const auto column = [&](int number) { return pg::Value::of(row[number], row.is_null(number)); };
    rows.add({column(0), column(1), column(2), column(3)});
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
