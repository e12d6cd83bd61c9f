// Tells which edges the rows of a write are about. A row of a turn table is known by its last edge.
#pragma once

#include "graph/graph_editor.h"
#include "pg/catalog/definition.h"
#include "pg/runtime/table_columns.h"

extern "C" {
#include <commands/trigger.h>
}

namespace roadnet::pg {

// The columns of a written table that matter to a network. It may be a partition, child or parent of the
// network's own table, with other column numbers.
class WatchedColumns {
 public:
  WatchedColumns(const Definition& definition, const Input& input, Relation table);

  // Whether an UPDATE that sets these columns, given as a trigger is given them, can change an edge.
  bool may_change(const Bitmapset* updated) const;
  // Called under a guard. Whether two versions of a row are the same edge.
  bool are_equal(TupleTableSlot* a, TupleTableSlot* b) const;
  // False if the row does not say which edge it is.
  bool mention(TupleTableSlot* row, std::vector<EdgeMention>& mentions) const;

 private:
  Datum value(TupleTableSlot* row, AttrNumber column, bool& is_null) const;

  Relation table_;
  bool has_all_columns_ = true;
  bool is_within_edges_;  // through a parent, a row can move in or out of the edge table and keep its values
  std::vector<AttrNumber> compared_;
  std::vector<Column> keys_;
  std::vector<std::pair<AttrNumber, ExprState*>> computed_;  // virtual generated columns, which rows lack
  ExprContext* context_ = nullptr;
};

// Reads a transition table without disturbing the other triggers that share it.
class TransitionRows {
 public:
  TransitionRows(Tuplestorestate* rows, Relation table);
  TransitionRows(const TransitionRows&) = delete;
  TransitionRows& operator=(const TransitionRows&) = delete;
  ~TransitionRows();

  // Called under a guard. Null after the last row.
  TupleTableSlot* next() {
    return rows_ != nullptr && tuplestore_gettupleslot(rows_, true, false, slot_) ? slot_ : nullptr;
  }

 private:
  Tuplestorestate* rows_;
  TupleTableSlot* slot_ = nullptr;
};

// The rows of one statement.
class WrittenRows {
 public:
  WrittenRows(const Definition& definition, const Input& input, const TriggerData& trigger)
      : columns_(definition, input, trigger.tg_relation),
        old_rows_(trigger.tg_oldtable, trigger.tg_relation),
        new_rows_(trigger.tg_newtable, trigger.tg_relation) {}

  // Collects mentions until there are `limit`. False if there are more, or if they cannot be told.
  bool collect(size_t limit, std::vector<EdgeMention>& mentions);

 private:
  WatchedColumns columns_;
  TransitionRows old_rows_;
  TransitionRows new_rows_;
  bool can_be_told_ = true;
};

}  // namespace roadnet::pg
