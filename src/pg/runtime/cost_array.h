#pragma once

#include "base/types.h"
#include "pg/runtime/arguments.h"

namespace roadnet::pg {

// A float8[][] with a row for each start and a column for each end, filled in place. A NULL id gets NULL
// cells.
class CostArray {
 public:
  CostArray(const IdList& starts, const IdList& ends);

  // To be filled directly. Empty if any is NULL, and the rows must then be appended.
  std::span<Cost> cells() const;
  void append_row(size_t row, std::span<const Cost> costs);
  Datum datum() const { return PointerGetDatum(array_); }

 private:
  const IdList& starts_;
  const IdList& ends_;
  ArrayType* array_ = nullptr;
  Cost* next_cell_ = nullptr;
};

}  // namespace roadnet::pg
