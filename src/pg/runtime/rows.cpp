#include "pg/runtime/rows.h"

#include <array>
#include <stdexcept>

#include "base/large_vector.h"
#include "pg/runtime/row_limit.h"
#include "pg/runtime/row_scan.h"

namespace roadnet::pg {
namespace {

constexpr size_t kMostColumns = 24;
constexpr uint64_t kBytesPerSmallRow = 96;
constexpr size_t kBatchBytes = 8000;  // PostgreSQL would ask malloc for each larger one

}  // namespace

Value::Value(const std::string& value)
    : datum(call([&] {
        return PointerGetDatum(cstring_to_text_with_len(value.data(), static_cast<int>(value.size())));
      })) {}

Rows::Rows(const Arguments& arguments)
    : function_(arguments.info()->flinfo),
      result_(reinterpret_cast<ReturnSetInfo*>(arguments.info()->resultinfo)) {
  const bool has_description =
      result_ != nullptr && IsA(result_, ReturnSetInfo) && result_->expectedDesc != nullptr;
  call([&] { InitMaterializedSRF(arguments.info(), has_description ? MAT_SRF_USE_EXPECTED_DESC : 0); });
  wanted_ = row_limit(arguments.info());
  batched_row_size_ = batched_row_size(result_->setDesc);
}

void Rows::keep_in_memory(uint64_t rows) {
  const uint64_t bytes = std::min(rows, wanted_) * kBytesPerSmallRow;
  if (bytes <= uint64_t{1024} * work_mem ||
      bytes > std::min(uint64_t{1024} * maintenance_work_mem, uint64_t{MaxAllocSize} / 2))
    return;
  call([&] {
    // One block on huge pages, which later calls in the statement use again.
    if (function_->fn_extra == nullptr) {
      MemoryContext block =
          AllocSetContextCreate(result_->econtext->ecxt_per_query_memory, "roadnet rows", MAXALIGN(bytes),
                                ALLOCSET_DEFAULT_INITSIZE, ALLOCSET_DEFAULT_MAXSIZE);
      prefer_huge_pages(block, bytes);
      function_->fn_extra = block;
    }
    tuplestore_end(result_->setResult);
    MemoryContext outer = MemoryContextSwitchTo(static_cast<MemoryContext>(function_->fn_extra));
    result_->setResult = tuplestore_begin_heap((result_->allowedModes & SFRM_Materialize_Random) != 0, false,
                                               maintenance_work_mem);
    MemoryContextSwitchTo(outer);
  });
}

void Rows::add(std::initializer_list<Value> values) {
  // Until ALTER EXTENSION UPDATE, a function may be declared without its newest columns.
  const size_t declared = result_->setDesc->natts - (batched_row_size_ > 0 ? 1 : 0);
  if (values.size() < declared) throw std::logic_error("wrong number of columns");
  if (wanted_ == 0) return;
  --wanted_;
  std::array<Datum, kMostColumns> datums{};
  std::array<bool, kMostColumns> nulls{};
  size_t column = 0;
  for (const Value& value : values) {
    datums.at(column) = value.datum;
    nulls.at(column++) = value.is_null;
  }
  nulls.at(declared) = true;  // no batch
  call([&] {
    CHECK_FOR_INTERRUPTS();
    tuplestore_putvalues(result_->setResult, result_->setDesc, datums.data(), nulls.data());
  });
}

void Rows::add_batches(const char* rows, size_t count) {
  struct {
    alignas(int32) std::array<char, VARHDRSZ + kBatchBytes> bytes;
  } batch;
  std::array<Datum, kMostColumns> datums{};
  std::array<bool, kMostColumns> nulls{};
  const size_t last = result_->setDesc->natts - 1;
  std::fill_n(nulls.begin(), last, true);
  datums.at(last) = PointerGetDatum(batch.bytes.data());
  const size_t most = kBatchBytes / batched_row_size_ * batched_row_size_;
  call([&] {
    for (size_t done = 0, all = count * batched_row_size_; done < all; done += most) {
      CHECK_FOR_INTERRUPTS();
      const size_t bytes = std::min(most, all - done);
      SET_VARSIZE(batch.bytes.data(), VARHDRSZ + bytes);
      memcpy(VARDATA(batch.bytes.data()), rows + done, bytes);
      tuplestore_putvalues(result_->setResult, result_->setDesc, datums.data(), nulls.data());
    }
  });
}

void Rows::add_packed(const char* rows, size_t count, size_t row_size) {
  count = std::min<uint64_t>(count, wanted_);
  if (count == 0) return;
  wanted_ -= count;
  if (batched_row_size_ > 0) {
    if (row_size != batched_row_size_) throw std::logic_error("wrong row layout");
    return add_batches(rows, count);
  }
  if (blank_ == nullptr) {
    call([&] {
      std::array<Datum, kMostColumns> zeros{};
      std::array<bool, kMostColumns> nulls{};
      zeros.fill(Int64GetDatum(0));
#if PG_VERSION_NUM >= 180000
      blank_ = heap_form_minimal_tuple(result_->setDesc, zeros.data(), nulls.data(), 0);
#else
      blank_ = heap_form_minimal_tuple(result_->setDesc, zeros.data(), nulls.data());
#endif
      slot_ = MakeSingleTupleTableSlot(result_->setDesc, &TTSOpsMinimalTuple);
      ExecStoreMinimalTuple(blank_, slot_, false);
    });
  }
  const size_t data_offset = blank_->t_hoff - MINIMAL_TUPLE_OFFSET;
  const size_t data_size = blank_->t_len - data_offset;
  if (MAXALIGN(data_size) != MAXALIGN(row_size)) throw std::logic_error("wrong row layout");
  call([&] {
    CHECK_FOR_INTERRUPTS();
    for (size_t row = 0; row < count; ++row) {
      memcpy(reinterpret_cast<char*>(blank_) + data_offset, rows + row * row_size, data_size);
      tuplestore_puttupleslot(result_->setResult, slot_);
    }
  });
}

}  // namespace roadnet::pg
