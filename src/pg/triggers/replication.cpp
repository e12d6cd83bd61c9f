#include "pg/triggers/replication.h"

#include <map>

#include "network/building.h"
#include "network/following.h"
#include "pg/catalog/locks.h"
#include "pg/network/lifecycle.h"
#include "pg/triggers/catching_up.h"

namespace roadnet::pg {
namespace {

constexpr size_t kMostMentions = 1 << 20;

// Following reads the rows as they are, so a mention that was rolled back does no harm.
struct Pending {
  std::vector<EdgeMention> mentions;
  std::vector<EdgeMention> of_turns;
  bool whole_table = false;
};
std::map<std::string, Pending> pending_by_network;

void follow(const Definition& definition, const Pending& pending) {
  take_turn(definition);
  Writer writer(definition);
  if (writer.is_empty()) {
    // It came with the schema, and nobody else will fill it.
    refresh(writer);
    finish_build(writer);
  } else if (pending.whole_table || writer.is_marked() ||
             pending.mentions.size() + pending.of_turns.size() >
                 2 * most_rows_to_follow(open_roads(writer).header)) {
    catch_up(writer);
  } else {
    follow_mentions(writer, false, pending.mentions);
    follow_mentions(writer, true, pending.of_turns);
  }
}

// An error would stop all replication, for good, so the network is marked instead.
void follow_all() {
  for (const auto& entry : std::exchange(pending_by_network, {})) {
    const ActiveSnapshot snapshot(ActiveSnapshot::kOfTransaction);
    const std::optional<Definition> definition = find_definition(entry.first);
    if (!definition || definition->is_variant()) continue;
    if (const std::optional<std::string> failure = attempt([&] { follow(*definition, entry.second); })) {
      warning(concat("network \"", entry.first, "\" could not follow replicated rows, and is out of date"),
              refresh_hint(entry.first), *failure);
      mark_out_of_date(*definition);
    }
  }
}

void on_transaction_end(XactEvent event, void* /*argument*/) {
  if (pending_by_network.empty()) return;
  if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE) enter(follow_all);
  pending_by_network.clear();
}

}  // namespace

bool is_applying_replication() {
  return SessionReplicationRole == SESSION_REPLICATION_ROLE_REPLICA && MyBackendType == B_BG_WORKER;
}

void follow_at_commit(const Definition& definition, const Input& input, const TriggerData& trigger) {
  [[maybe_unused]] static const bool registered = call([] {
    RegisterXactCallback(on_transaction_end, nullptr);
    return true;
  });
  Pending& pending = pending_by_network[definition.name];
  std::vector<EdgeMention>& mentions = input.is_turns ? pending.of_turns : pending.mentions;
  pending.whole_table |= TRIGGER_FIRED_FOR_STATEMENT(trigger.tg_event) || mentions.size() >= kMostMentions;
  if (pending.whole_table) return;
  const WatchedColumns columns(definition, input, trigger.tg_relation);
  TupleTableSlot* after = TRIGGER_FIRED_BY_UPDATE(trigger.tg_event) ? trigger.tg_newslot : nullptr;
  if (after != nullptr && call([&] { return columns.are_equal(trigger.tg_trigslot, after); })) return;
  for (TupleTableSlot* version : {trigger.tg_trigslot, after}) {
    if (version != nullptr && !columns.mention(version, mentions)) pending.whole_table = true;
  }
}

}  // namespace roadnet::pg
