#include "pg/triggers/written_rows.h"

#include "pg/catalog/edge_reader.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/turn_reader.h"

extern "C" {
#include <access/sysattr.h>
#include <catalog/pg_inherits.h>
#include <executor/executor.h>
#include <optimizer/optimizer.h>
#include <rewrite/rewriteHandler.h>
#include <utils/datum.h>
}

namespace roadnet::pg {
namespace {

// Null unless the column is a virtual generated one.
ExprState* virtual_expression([[maybe_unused]] Relation table, [[maybe_unused]] AttrNumber column) {
#if PG_VERSION_NUM >= 180000
  if (TupleDescAttr(RelationGetDescr(table), column - 1)->attgenerated != ATTRIBUTE_GENERATED_VIRTUAL)
    return nullptr;
  return call([&] {
    return ExecInitExpr(
        expression_planner(reinterpret_cast<Expr*>(build_generation_expression(table, column))), nullptr);
  });
#else
  return nullptr;
#endif
}

bool has_trigger_that_sets_columns(Oid table) {
  return std::ranges::any_of(
      oids_of(call([&] { return find_all_inheritors(table, AccessShareLock, nullptr); })), [](Oid member) {
        const OpenRelation relation(member, NoLock);
        return relation->trigdesc != nullptr && relation->trigdesc->trig_update_before_row;
      });
}

}  // namespace

WatchedColumns::WatchedColumns(const Definition& definition, const Input& input, Relation table)
    : table_(table), is_within_edges_(descends_from(RelationGetRelid(table), input.relation)) {
  const auto here = [&](AttrNumber column) {
    const std::string name = column_name(input.relation, column);
    return call([&] { return get_attnum(RelationGetRelid(table), name.c_str()); });
  };
  for (const AttrNumber column : input.columns) compared_.push_back(here(column));
  has_all_columns_ = std::ranges::count(compared_, InvalidAttrNumber) == 0;
  if (!has_all_columns_) return;
  std::vector roles{Role::kId, Role::kSource, Role::kTarget};
  if (input.is_turns) roles = {definition.has(Role::kTurnPath) ? Role::kTurnPath : Role::kTurnTo};
  for (const Role role : roles)
    keys_.push_back(column_of(RelationGetRelid(table), here(definition.column(role))));
  for (const AttrNumber column : compared_) {
    if (ExprState* expression = virtual_expression(table, column)) computed_.emplace_back(column, expression);
  }
  if (!computed_.empty()) context_ = call([] { return CreateStandaloneExprContext(); });
}

bool WatchedColumns::may_change(const Bitmapset* updated) const {
  const auto is_set = [&](AttrNumber column) {
    return bms_is_member(column - FirstLowInvalidHeapAttributeNumber, updated) ||
           TupleDescAttr(RelationGetDescr(table_), column - 1)->attgenerated != 0;
  };
  return !is_within_edges_ || !has_all_columns_ || std::ranges::any_of(compared_, is_set) ||
         has_trigger_that_sets_columns(RelationGetRelid(table_));
}

// Called under a guard.
Datum WatchedColumns::value(TupleTableSlot* row, AttrNumber column, bool& is_null) const {
  for (const auto& [number, expression] : computed_) {
    if (number != column) continue;
    context_->ecxt_scantuple = row;
    return ExecEvalExprSwitchContext(expression, context_, &is_null);
  }
  return slot_getattr(row, column, &is_null);
}

bool WatchedColumns::are_equal(TupleTableSlot* a, TupleTableSlot* b) const {
  if (!is_within_edges_ || !has_all_columns_) return false;
  if (context_ != nullptr) ResetExprContext(context_);
  return std::ranges::all_of(compared_, [&](AttrNumber number) {
    const auto* column = TupleDescAttr(a->tts_tupleDescriptor, number - 1);
    std::array<bool, 2> nulls{};
    const std::array values{value(a, number, nulls[0]), value(b, number, nulls[1])};
    return nulls[0] == nulls[1] &&
           (nulls[0] || datumIsEqual(values[0], values[1], column->attbyval, column->attlen));
  });
}

bool WatchedColumns::mention(TupleTableSlot* row, std::vector<EdgeMention>& mentions) const {
  std::array<std::optional<int64_t>, 3> keys;
  for (size_t i = 0; i < keys_.size(); ++i) {
    bool is_null = false;
    const Datum key = call([&] { return value(row, keys_[i].number, is_null); });
    if (is_null) continue;
    if (keys_[i].is_number()) {
      keys.at(i) = whole_number(key, keys_[i].type);
    } else if (const std::vector<EdgeId> path = path_of(key); !path.empty()) {
      keys.at(i) = path.back();
    }
  }
  if (!keys[0]) return false;
  // An unusable end may have been filled in since by a trigger of the user's; if not, reading the row will
  // say so.
  mentions.push_back({*keys[0], keys[1].value_or(0), keys[2].value_or(0)});
  return true;
}

TransitionRows::TransitionRows(Tuplestorestate* rows, Relation table) : rows_(rows) {
  if (rows == nullptr) return;
  call([&] {
    slot_ = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsMinimalTuple);
    tuplestore_select_read_pointer(rows, tuplestore_alloc_read_pointer(rows, EXEC_FLAG_REWIND));
    tuplestore_rescan(rows);
  });
}

TransitionRows::~TransitionRows() {
  if (slot_ != nullptr && !aborting) ExecDropSingleTupleTableSlot(slot_);
}

bool WrittenRows::collect(size_t limit, std::vector<EdgeMention>& mentions) {
  while (can_be_told_ && mentions.size() < limit) {
    std::array<TupleTableSlot*, 2> versions{};
    call([&] {
      do {
        CHECK_FOR_INTERRUPTS();
        versions = {old_rows_.next(), new_rows_.next()};
      } while (versions[0] != nullptr && versions[1] != nullptr &&
               columns_.are_equal(versions[0], versions[1]));
    });
    if (versions[0] == nullptr && versions[1] == nullptr) return true;
    for (TupleTableSlot* version : versions) {
      if (version != nullptr && !columns_.mention(version, mentions)) can_be_told_ = false;
    }
  }
  return false;
}

}  // namespace roadnet::pg
