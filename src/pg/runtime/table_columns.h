#pragma once

#include "pg/runtime/relation.h"

namespace roadnet::pg {

struct Column {
  AttrNumber number;
  std::string name;
  Oid type;  // beneath any domain

  bool is_integer() const { return type == INT2OID || type == INT4OID || type == INT8OID; }
  bool is_number() const {
    return is_integer() || type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
  }
  bool is_text() const { return type == TEXTOID || type == VARCHAROID || type == BPCHAROID; }
  bool is_spatial() const;
  std::string type_name() const;
};

Column column_of(Oid table, AttrNumber number);

class TableColumns {
 public:
  explicit TableColumns(Oid table);

  Oid table() const { return table_; }
  const std::vector<Column>& all() const { return columns_; }
  // In any letter case, the exact one first; null if there is none.
  const Column* find(const std::string& name) const;
  // `argument` is the one in which the user named it.
  const Column& require(const std::string& name, const std::string& argument) const;
  // The named geometry or geography column, or else the only one; null if there is none.
  const Column* geometry(const std::optional<std::string>& name) const;
  std::vector<const Column*> primary_key() const;

 private:
  Oid table_;
  std::vector<Column> columns_;
};

}  // namespace roadnet::pg
