#include "pg/triggers/write_trigger.h"

#include "network/following.h"
#include "pg/catalog/access.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/watching.h"
#include "pg/triggers/catching_up.h"
#include "pg/triggers/replication.h"

namespace roadnet::pg {
namespace {

void follow(const Definition& definition, const Input& input, const TriggerData& trigger,
            bool writer_may_read) {
  WrittenRows rows(definition, input, trigger);
  std::vector<EdgeMention> mentions;
  const bool truncated = TRIGGER_FIRED_BY_TRUNCATE(trigger.tg_event);
  if (!truncated && rows.collect(1, mentions) && mentions.empty()) return;

  take_turn(definition);
  Writer writer(definition);
  if (!writer_may_read) writer.hide_other_rows();
  if (writer.is_empty()) return mark_out_of_date(definition);  // a restore may yet bring its chunks
  // A view of turns leaves its marks in the ordinary course of things.
  const bool has_missed_writes =
      writer.is_marked() && (definition.turns == InvalidOid || follows_writes(definition, definition.turns));
  if (!truncated && !has_missed_writes &&
      rows.collect(2 * most_rows_to_follow(open_roads(writer).header), mentions)) {
    follow_mentions(writer, input.is_turns, mentions);
  } else {
    catch_up(writer);
  }
}

// The edges are read as their owner, so an error about a row may be about one that the writer must not see.
void follow_discreetly(const Definition& definition, const Input& input, const TriggerData& trigger) {
  const bool writer_may_read = may_read(definition);
  try {
    follow(definition, input, trigger, writer_may_read);
  } catch (const Error& error) {
    const std::string_view state = error.state();
    const bool repeats = state == sqlstate::kRepeatedId;
    if (writer_may_read || !(repeats || state.starts_with("22"))) throw;
    throw Error(error.state(),
                concat(repeats ? "an edge id is repeated" : "a row is not valid", " in network \"",
                       definition.name, "\""),
                error.hint(), "Only a role that may read every edge is shown the row.");
  }
}

HeapTuple on_storage_write(const TriggerData& trigger) {
  const bool is_foreign = !ChunkWriter::is_running_sql();
  if (TRIGGER_FIRED_FOR_ROW(trigger.tg_event)) {
    if (is_foreign && is_applying_replication()) return nullptr;
    return TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) ? trigger.tg_newtuple : trigger.tg_trigtuple;
  }
  if (!is_foreign || is_applying_replication()) return nullptr;
  const std::optional<Definition> definition = find_definition(trigger.tg_trigger->tgargs[0]);
  if (definition && holds_input(definition->name, RelationGetRelid(trigger.tg_relation)))
    compare_and_mark(definition->is_variant() ? require_definition(definition->base_name()) : *definition);
  return nullptr;
}

void on_source_write(const TriggerData& trigger) {
  const bool replicates = is_applying_replication();
  if (TRIGGER_FIRED_FOR_ROW(trigger.tg_event) && !replicates) return;  // the statement triggers fire too
  // A trigger that outlived its network, or that was put on an unrelated table, does nothing.
  std::optional<Definition> definition = find_definition(trigger.tg_trigger->tgargs[0]);
  const Oid table = RelationGetRelid(trigger.tg_relation);
  if (!definition || definition->is_variant()) return;
  definition = with_variants_columns(std::move(*definition));
  bool is_unfollowed = false;
  for (const Input& input : definition->inputs()) {
    if (!descends_from(table, input.relation) &&
        std::ranges::count(sources_of(*definition, input.relation).tables, table) == 0)
      continue;
    if (!follows_writes(*definition, input.relation)) {
      is_unfollowed = true;
    } else if (replicates) {
      follow_at_commit(*definition, input, trigger);
    } else if (TRIGGER_FIRED_AFTER(trigger.tg_event)) {
      follow_discreetly(*definition, input, trigger);
    } else if (!TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) ||
               WatchedColumns(*definition, input, trigger.tg_relation).may_change(trigger.tg_updatedcols)) {
      take_turn(*definition);
    }
  }
  if (is_unfollowed) mark_changed(NetworkTables(definition->name, SnapshotSelf).graph());
}

}  // namespace

HeapTuple on_write(const TriggerData& trigger) {
  const Trigger& declared = *trigger.tg_trigger;
  if (declared.tgnargs == 2 && declared.tgargs[1] == kStorageTrigger) return on_storage_write(trigger);
  if (declared.tgnargs != 1 ||
      (TRIGGER_FIRED_FOR_ROW(trigger.tg_event) && !TRIGGER_FIRED_AFTER(trigger.tg_event))) {
    throw Error(sqlstate::kTriggerProtocol, "on_write is only for the triggers that roadnet makes",
                "Drop this trigger.");
  }
  on_source_write(trigger);
  return nullptr;
}

}  // namespace roadnet::pg
