// Running SQL, and choosing as whom.
#pragma once

#include "base/bytes.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/snapshots.h"

namespace roadnet::pg {

struct Parameter {
  Oid type;
  Datum value;
};

Parameter int8_array(std::span<const int64_t> values);

// A row of a result, valid during the call that it is passed to.
struct SqlRow {
  TupleTableSlot* slot;

  bool is_null(int column) const { return slot->tts_isnull[column]; }
  // Of a text or bytea column; empty for NULL.
  std::string_view text(int column) const;
  Bytes bytes(int column) const { return std::as_bytes(std::span(text(column))); }
  Datum operator[](int column) const { return slot->tts_values[column]; }
};

enum class Planning {
  kOnce,
  kKeep,  // one plan for all values of the parameters, for as long as the connection lasts
};

// Streams a query's rows, as the active snapshot sees them.
void for_each_row(const std::string& query, std::span<const Parameter> parameters,
                  const std::function<void(SqlRow)>& visit, Planning plan = Planning::kOnce);
// Returns the number of rows that it changed.
uint64_t execute(const std::string& statement, std::span<const Parameter> parameters = {});

// Acts as another role, unable to change the session and with a search path that nobody can plant names in.
class RunAs {
 public:
  enum Settings { kSafeSettings, kKeepSettings };

  explicit RunAs(Oid role, Settings settings = kSafeSettings);
  RunAs(const RunAs&) = delete;
  RunAs& operator=(const RunAs&) = delete;
  ~RunAs();

 private:
  Oid outer_role_ = InvalidOid;
  int outer_context_ = 0;
  int settings_level_ = 0;
};

// The SQL for a geometry's WKB, as read_wkb takes it.
std::string wkb_sql(const std::string& geometry);

std::string postgis_schema_name();
// The same, quoted and followed by a dot.
std::string postgis_prefix();
Oid postgis_type(const char* name);

}  // namespace roadnet::pg
