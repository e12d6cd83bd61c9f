// The result of a set-returning function. Rows go to a tuplestore, which spills to disk beyond work_mem, so
// no pin and no C++ object has to outlive the call.
#pragma once

#include "pg/runtime/arguments.h"

namespace roadnet::pg {

// A value of a result column. The C++ type must match the column's.
struct Value {
  Datum datum = 0;
  bool is_null = false;

  // NOLINTBEGIN(google-explicit-constructor): rows are written as lists of plain values
  Value(std::nullopt_t) : is_null(true) {}
  Value(bool value) : datum(BoolGetDatum(value)) {}
  Value(int32_t value) : datum(Int32GetDatum(value)) {}
  Value(int64_t value) : datum(Int64GetDatum(value)) {}
  Value(double value) : datum(Float8GetDatum(value)) {}
  Value(const std::string& value);
  Value(const char* value) : Value(std::string(value)) {}
  template <class T>
  Value(const std::optional<T>& value) : Value(value ? Value(*value) : Value(std::nullopt)) {}
  // NOLINTEND(google-explicit-constructor)

  static Value of(Datum datum, bool is_null = false) {
    Value value(std::nullopt);
    value.datum = datum;
    value.is_null = is_null;
    return value;
  }
};

class Rows {
 public:
  explicit Rows(const Arguments& arguments);

  // Before the first row: keeps this many small rows in memory if maintenance_work_mem allows. For a function
  // that holds as much anyway, and whose rows would take longer to spill than to find.
  void keep_in_memory(uint64_t rows);

  void add(std::initializer_list<Value> values);

  // For rows of non-null numbers, laid out in a struct as in a tuple; several times faster than add.
  template <class Row>
  void add_packed(const std::vector<Row>& rows) {
    add_packed(reinterpret_cast<const char*>(rows.data()), rows.size(), sizeof(Row));
  }

  // How many more rows the query will read, as far as its LIMIT tells. Any others are dropped.
  uint64_t wanted() const { return wanted_; }

  // Calls work(first, end) for the items 0 to `count`: at once, or under a LIMIT in growing parts until there
  // are rows enough. An item is expected to give `rows_each`.
  template <class Work>
  void in_parts(size_t count, uint64_t rows_each, Work work) {
    size_t part = std::min<uint64_t>(wanted_ / std::max<uint64_t>(rows_each, 1), count) + 1;
    for (size_t first = 0; first < count && wanted_ > 0; first += part, part *= 8)
      work(first, std::min(first + part, count));
  }

  // What the function returns.
  static Datum done() { return 0; }

 private:
  void add_packed(const char* rows, size_t count, size_t row_size);
  void add_batches(const char* rows, size_t count);

  FmgrInfo* function_;
  ReturnSetInfo* result_;
  uint64_t wanted_ = 0;
  size_t batched_row_size_ = 0;  // if the reader takes batches; see row_scan.h
  MinimalTuple blank_ = nullptr;
  TupleTableSlot* slot_ = nullptr;
};

// Numbers rows for an integer column.
class Sequence {
 public:
  static void require_room(uint64_t rows) {
    if (rows <= INT32_MAX) return;
    throw Error(sqlstate::kLimitExceeded, concat("the result has more than ", INT32_MAX, " rows"),
                "Ask for it in parts.");
  }

  int32_t next() {
    require_room(static_cast<uint64_t>(last_) + 1);
    return ++last_;
  }

 private:
  int32_t last_ = 0;
};

}  // namespace roadnet::pg
