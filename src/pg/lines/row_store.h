#pragma once

#include "pg/runtime/rows.h"

namespace roadnet::pg {

// Rows that spill to disk, to be read back in order or by SQL.
class RowStore {
 public:
  struct Field {
    std::string name;
    Oid type;
    int32_t modifier = -1;
    Oid collation = InvalidOid;
  };

  explicit RowStore(std::span<const Field> fields);
  RowStore(const RowStore&) = delete;
  RowStore& operator=(const RowStore&) = delete;
  ~RowStore();

  void add(std::span<const Value> values);
  // Replaces `values`, which are valid until the next call.
  void read_next(std::vector<Value>& values);
  // Runs a statement that knows the rows as the table roadnet_rows.
  void execute(const std::string& statement);

 private:
  TupleDesc description_ = nullptr;
  Tuplestorestate* rows_ = nullptr;
  TupleTableSlot* slot_ = nullptr;
  std::vector<Datum> datums_;
  std::unique_ptr<bool[]> nulls_;
};

}  // namespace roadnet::pg
