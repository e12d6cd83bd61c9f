#pragma once

#include "pg/runtime/guard.h"

namespace roadnet::pg {

// A bigint[] that is filled in place.
class IdArray {
 public:
  explicit IdArray(size_t count) : count_(count) {
    const size_t bytes = ARR_OVERHEAD_NONULLS(1) + count * sizeof(int64_t);
    array_ = call(
        [&] { return count == 0 ? construct_empty_array(INT8OID) : static_cast<ArrayType*>(palloc(bytes)); });
    if (count == 0) return;
    SET_VARSIZE(array_, bytes);
    array_->ndim = 1;
    array_->dataoffset = 0;
    array_->elemtype = INT8OID;
    ARR_DIMS(array_)[0] = static_cast<int>(count);
    ARR_LBOUND(array_)[0] = 1;
  }

  std::span<int64_t> ids() const { return {reinterpret_cast<int64_t*>(ARR_DATA_PTR(array_)), count_}; }
  Datum datum() const { return PointerGetDatum(array_); }

 private:
  size_t count_;
  ArrayType* array_ = nullptr;
};

}  // namespace roadnet::pg
