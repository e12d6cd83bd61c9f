#include "api/entry.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"
#include "pg/runtime/sql.h"
#include "query/turn_problems.h"

namespace roadnet::api {

ROADNET_FUNCTION(diagnose) {
  const auto reader = pg::Reader::open(arguments.network());
  reader->edges();
  pg::Rows rows(arguments);
  std::vector<EdgeId> misfits;
  std::vector<EdgeId> cut_off;
  if (const TurnGraph* turns = reader->network().turns()) {
    misfits = misfit_rules(*turns);
    cut_off = edges_cut_off(*turns);
    pg::is_first_in_statement(kComponentsTopic);
  }
  const std::array parameters{
      pg::Parameter{TEXTOID, arguments.datum(0)},
      pg::Parameter{FLOAT8OID, arguments.is_null(1) ? Float8GetDatum(-1) : arguments.datum(1)},
      pg::int8_array(misfits), pg::int8_array(cut_off)};
  pg::for_each_row(
      "SELECT * FROM roadnet_data.find_problems($1, $2, $3, $4)", parameters, [&](pg::SqlRow row) {
        const auto column = [&](int number) { return pg::Value::of(row[number], row.is_null(number)); };
        rows.add({column(0), column(1), column(2), column(3)});
      });
  return pg::Rows::done();
}

}  // namespace roadnet::api
