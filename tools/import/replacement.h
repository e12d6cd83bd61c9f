// New rows for a table that its user may have built on.
//
// They are copied into a passing table of the importer's own types, and only the differences are written from
// there. So the server converts them to the columns' present types, the user's columns keep their values, and
// keys, triggers and subscribers see a row go only if it is gone.
#pragma once

#include "import/rows.h"

namespace roadnet::import {

struct Differences {
  int64_t added = 0;
  int64_t changed = 0;
  int64_t removed = 0;

  bool operator==(const Differences&) const = default;
};

class Replacement {
 public:
  // Throws if the table cannot take such rows. Rows are the same if their `key` columns are. The table must
  // be locked.
  Replacement(Connection& connection, std::string table, const std::vector<Column>& columns,
              std::vector<std::string> key);

  const std::string& table() const { return table_; }
  // Where to copy the new rows.
  const std::string& incoming() const { return incoming_; }

  // Call these in this order, once the new rows are there.
  void compare();
  void write();
  // Throws unless the table has the new rows, and drops the passing table.
  void finish();

  const Differences& differences() const { return differences_; }
  // A condition on a row `present` of the table: that it goes, or gets new values in one of these columns.
  std::string is_lost(const std::vector<std::string>& columns = {}) const;

 private:
  // SQL for a column of the row `incoming`.
  struct Value {
    std::string name;
    std::string to_compare;
    std::string to_store;
    std::string is_garbled{};  // empty unless its type has changed, and must hold it exactly
  };

  void read_types(const std::vector<Column>& columns);
  void require_values_fit();
  std::string is_same_row() const;
  std::string differs(const std::vector<std::string>& columns) const;
  std::vector<std::string> names() const;
  [[noreturn]] void throw_hindered() const;

  Connection& connection_;
  std::string table_;
  std::string incoming_;
  std::vector<std::string> key_;
  std::vector<Value> values_;
  Differences differences_;
};

}  // namespace roadnet::import
