#include "pg/lines/row_store.h"

extern "C" {
#include <executor/spi.h>
}

namespace roadnet::pg {

RowStore::RowStore(std::span<const Field> fields)
    : datums_(fields.size()), nulls_(std::make_unique<bool[]>(fields.size())) {
  if (fields.size() > MaxHeapAttributeNumber) {
    throw Error(sqlstate::kLimitExceeded, "the lines have too many columns",
                "Pass a view of those that the edges need.");
  }
  call([&] {
    description_ = CreateTemplateTupleDesc(static_cast<int>(fields.size()));
    for (AttrNumber number = 1; const Field& field : fields) {
      TupleDescInitEntry(description_, number, field.name.c_str(), field.type, field.modifier, 0);
      if (field.collation != InvalidOid) TupleDescInitEntryCollation(description_, number, field.collation);
      ++number;
    }
    rows_ = tuplestore_begin_heap(false, false, maintenance_work_mem);
    slot_ = MakeSingleTupleTableSlot(description_, &TTSOpsMinimalTuple);
  });
}

RowStore::~RowStore() {
  if (aborting) return;
  ExecDropSingleTupleTableSlot(slot_);
  tuplestore_end(rows_);
}

void RowStore::add(std::span<const Value> values) {
  assert(values.size() == datums_.size());
  for (size_t i = 0; i < values.size(); ++i) {
    datums_[i] = values[i].datum;
    nulls_[i] = values[i].is_null;
  }
  call([&] { tuplestore_putvalues(rows_, description_, datums_.data(), nulls_.get()); });
}

void RowStore::read_next(std::vector<Value>& values) {
  call([&] {
    if (!tuplestore_gettupleslot(rows_, true, false, slot_))
      elog(ERROR, "roadnet read past its last stored row");
    slot_getallattrs(slot_);
  });
  values.clear();
  for (size_t i = 0; i < datums_.size(); ++i)
    values.push_back(Value::of(slot_->tts_values[i], slot_->tts_isnull[i]));
}

void RowStore::execute(const std::string& statement) {
  call([&] {
    SPI_connect();
    auto* relation = static_cast<EphemeralNamedRelation>(palloc0(sizeof(EphemeralNamedRelationData)));
    relation->md = {pstrdup("roadnet_rows"), InvalidOid, description_, ENR_NAMED_TUPLESTORE,
                    static_cast<double>(tuplestore_tuple_count(rows_))};
    relation->reldata = rows_;
    SPI_register_relation(relation);
    SPI_execute(statement.c_str(), false, 0);
    SPI_finish();
  });
}

}  // namespace roadnet::pg
