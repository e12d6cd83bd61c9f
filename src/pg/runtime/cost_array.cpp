#include "pg/runtime/cost_array.h"

#include "base/large_vector.h"

namespace roadnet::pg {
namespace {

constexpr size_t kMostCells = 130'000'000;  // with a bit each for NULLs, just under the 1 GB of a value

size_t count_present(const IdList& ids) {
  return ids.size() - std::ranges::count(ids, std::optional<int64_t>());
}

}  // namespace

CostArray::CostArray(const IdList& starts, const IdList& ends) : starts_(starts), ends_(ends) {
  const size_t cells = starts.size() * ends.size();
  if (cells > kMostCells) {
    throw Error(sqlstate::kLimitExceeded,
                concat("an array of ", starts.size(), " by ", ends.size(),
                       " distances exceeds the 1 GB limit of a value"),
                "Use roadnet.distance_matrix, which returns rows.",
                concat("An array holds at most ", kMostCells, " distances."));
  }
  if (cells == 0) {
    array_ = call([] { return construct_empty_array(FLOAT8OID); });
    return;
  }
  const size_t values = count_present(starts) * count_present(ends);
  const size_t header = values < cells ? ARR_OVERHEAD_WITHNULLS(2, cells) : ARR_OVERHEAD_NONULLS(2);
  array_ = static_cast<ArrayType*>(call([&] { return palloc(header + values * sizeof(Cost)); }));
  if (values * sizeof(Cost) >= size_t{4} << 20) prefer_huge_pages(array_, values * sizeof(Cost));
  memset(array_, 0, header);
  SET_VARSIZE(array_, header + values * sizeof(Cost));
  array_->ndim = 2;
  array_->dataoffset = values < cells ? static_cast<int32>(header) : 0;
  array_->elemtype = FLOAT8OID;
  ARR_DIMS(array_)[0] = static_cast<int>(starts.size());
  ARR_DIMS(array_)[1] = static_cast<int>(ends.size());
  ARR_LBOUND(array_)[0] = ARR_LBOUND(array_)[1] = 1;
  next_cell_ = reinterpret_cast<Cost*>(ARR_DATA_PTR(array_));
}

std::span<Cost> CostArray::cells() const {
  if (ARR_HASNULL(array_)) return {};
  return {reinterpret_cast<Cost*>(ARR_DATA_PTR(array_)), starts_.size() * ends_.size()};
}

void CostArray::append_row(size_t row, std::span<const Cost> costs) {
  assert(cells().empty());
  for (size_t column = 0; starts_[row] && column < costs.size(); ++column) {
    if (!ends_[column]) continue;
    const size_t cell = row * costs.size() + column;
    ARR_NULLBITMAP(array_)[cell / 8] |= 1 << cell % 8;
    *next_cell_++ = costs[column];
  }
}

}  // namespace roadnet::pg
