#include "pg/triggers/write_trigger.h"

#include "base/monitor.h"
#include "network/following.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/sources.h"
#include "pg/network/writer.h"
#include "pg/store/change_marks.h"

extern "C" {
#include <utils/datum.h>
}

namespace roadnet::pg {
namespace {

// Reads a transition table without disturbing the other triggers that share it.
class TransitionRows {
 public:
  TransitionRows(Tuplestorestate* rows, Relation table) : rows_(rows) {
    if (rows == nullptr) return;
    call([&] {
      slot_ = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsMinimalTuple);
      tuplestore_select_read_pointer(rows, tuplestore_alloc_read_pointer(rows, EXEC_FLAG_REWIND));
      tuplestore_rescan(rows);
    });
  }
  TransitionRows(const TransitionRows&) = delete;
  TransitionRows& operator=(const TransitionRows&) = delete;
  ~TransitionRows() {
    if (slot_ != nullptr && !aborting) ExecDropSingleTupleTableSlot(slot_);
  }

  // Called under a guard. Null after the last row.
  TupleTableSlot* next(AttrNumber last_column) {
    if (rows_ == nullptr || !tuplestore_gettupleslot(rows_, true, false, slot_)) return nullptr;
    slot_getsomeattrs(slot_, last_column);
    return slot_;
  }

 private:
  Tuplestorestate* rows_;
  TupleTableSlot* slot_ = nullptr;
};

// Finds the rows of a statement that may matter to the network.
class WrittenRows {
 public:
  WrittenRows(const Definition& definition, const TriggerData& trigger)
      : table_(RelationGetRelid(trigger.tg_relation)),
        // Through a parent, a row can move in or out of the edge table and keep its values.
        can_skip_equal_rows_(descends_from(table_, definition.edges)),
        old_rows_(trigger.tg_oldtable, trigger.tg_relation),
        new_rows_(trigger.tg_newtable, trigger.tg_relation) {
    const auto here = [&](AttrNumber column) {
      const std::string name = column_name(definition.edges, column);
      const AttrNumber number = call([&] { return get_attnum(table_, name.c_str()); });
      last_column_ = std::max(last_column_, number);
      can_be_told_ = can_be_told_ && number > 0;
      return number;
    };
    for (const AttrNumber column : definition.graph_columns()) compared_.push_back(here(column));
    for (const Role role : {Role::kId, Role::kSource, Role::kTarget}) {
      if (can_be_told_) keys_.push_back(column_of(table_, here(definition.column(role))));
    }
  }

  // Collects mentions until there are `limit`. False if there are more, or if they cannot be told.
  bool collect(size_t limit, std::vector<EdgeMention>& mentions) {
    while (can_be_told_ && mentions.size() < limit) {
      std::array<TupleTableSlot*, 2> versions{};
      call([&] {
        do {
          CHECK_FOR_INTERRUPTS();
          versions = {old_rows_.next(last_column_), new_rows_.next(last_column_)};
        } while (can_skip_equal_rows_ && versions[0] != nullptr && versions[1] != nullptr &&
                 are_equal(versions[0], versions[1]));
      });
      if (versions[0] == nullptr && versions[1] == nullptr) return true;
      for (TupleTableSlot* version : versions) {
        if (version != nullptr && !mention({version}, mentions)) can_be_told_ = false;
      }
    }
    return false;
  }

 private:
  bool are_equal(const TupleTableSlot* a, const TupleTableSlot* b) const {
    for (const AttrNumber number : compared_) {
      const int i = number - 1;
      const auto* column = TupleDescAttr(a->tts_tupleDescriptor, i);
      if (a->tts_isnull[i] != b->tts_isnull[i]) return false;
      if (!a->tts_isnull[i] &&
          !datumIsEqual(a->tts_values[i], b->tts_values[i], column->attbyval, column->attlen))
        return false;
    }
    return true;
  }

  bool mention(SqlRow row, std::vector<EdgeMention>& mentions) const {
    std::array<std::optional<int64_t>, 3> keys;
    for (size_t i = 0; i < keys.size(); ++i) {
      const int place = keys_[i].number - 1;
      if (!row.is_null(place)) keys.at(i) = whole_number(row[place], keys_[i].type);
    }
    if (!keys[0]) return false;
    // An unusable end may have been filled in since by a trigger of the user's; if not, reading the row will
    // say so.
    mentions.push_back({*keys[0], keys[1].value_or(0), keys[2].value_or(0)});
    return true;
  }

  Oid table_;
  bool can_skip_equal_rows_;
  TransitionRows old_rows_;
  TransitionRows new_rows_;
  std::vector<AttrNumber> compared_;
  std::vector<Column> keys_;
  AttrNumber last_column_ = 0;
  bool can_be_told_ = true;
};

void follow(const Definition& definition, const TriggerData& trigger) {
  WrittenRows rows(definition, trigger);
  std::vector<EdgeMention> mentions;
  const bool truncated = TRIGGER_FIRED_BY_TRUNCATE(trigger.tg_event);
  if (!truncated && rows.collect(1, mentions) && mentions.empty()) return;

  Writer writer(definition);
  if (!truncated && rows.collect(2 * most_rows_to_follow(open_graph(writer).header), mentions)) {
    follow_rows(writer, mentions);
  } else {
    follow_table(writer, Urgency::kWrite);
  }
}

}  // namespace

void on_write(const TriggerData& trigger) {
  if (!TRIGGER_FIRED_FOR_STATEMENT(trigger.tg_event) || trigger.tg_trigger->tgnargs != 1) {
    throw Error(sqlstate::kTriggerProtocol, "on_write is only for the triggers that roadnet makes",
                "Drop this trigger.");
  }
  // A trigger that outlived its network, or that was put on an unrelated table, does nothing.
  const std::optional<Definition> definition = find_definition(trigger.tg_trigger->tgargs[0]);
  const Oid table = RelationGetRelid(trigger.tg_relation);
  if (!definition || (!descends_from(table, definition->edges) &&
                      std::ranges::count(sources_of(*definition).tables, table) == 0)) {
    return;
  }
  if (!follows_writes(*definition)) {
    mark_changed(NetworkTables(definition->name, SnapshotSelf).graph());
  } else if (TRIGGER_FIRED_BEFORE(trigger.tg_event)) {
    lock_for_writing(*definition);
  } else {
    follow(*definition, trigger);
  }
}

}  // namespace roadnet::pg
