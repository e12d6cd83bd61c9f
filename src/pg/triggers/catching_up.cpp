#include "pg/triggers/catching_up.h"

#include "network/following.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/watching.h"

namespace roadnet::pg {

// A network that is half restored or half dropped cannot be marked, and need not be.
void mark_out_of_date(const Definition& definition) {
  try {
    mark_changed(NetworkTables(definition.name, SnapshotSelf).graph());
  } catch (const Unreadable&) {
    return;
  }
}

void follow_mentions(Writer& writer, bool of_turns, std::span<const EdgeMention> mentions) {
  if (mentions.empty()) return;
  if (!of_turns) return follow_rows(writer, mentions);
  std::vector<EdgeId> last_edges(mentions.size());
  std::ranges::transform(mentions, last_edges.begin(), &EdgeMention::id);
  follow_rules(writer, std::move(last_edges));
}

void catch_up(Writer& writer) {
  follow_table(writer, Urgency::kWrite);
  if (writer.is_marked() && watch_state(writer.definition()).intact) writer.mark_current();
}

void rows_changed(const Definition& definition) {
  if (!follows_writes(definition)) return mark_out_of_date(definition);
  take_turn(definition);
  Writer writer(definition);
  if (writer.is_empty()) return mark_out_of_date(definition);
  writer.require_table_unchanged();  // no trigger watched the rows of a table that has just joined
  catch_up(writer);
}

bool is_unchanged(const Definition& definition) {
  bool unchanged = false;
  attempt([&] {
    Writer writer(definition);
    writer.hide_other_rows();
    unchanged = !writer.is_empty() && !writer.is_marked() && matches_table(writer);
  });
  return unchanged;
}

// pg_upgrade has no rows in place yet, and a restore grants the owner's rights last.
void compare_and_mark(const Definition& definition) {
  if (IsBinaryUpgrade || !sources_of(definition).complete || !watch_state(definition).intact) return;
  attempt([&] {
    Writer writer(definition);
    if (writer.is_empty()) return;
    writer.hide_other_rows();
    const bool matches = matches_table(writer);
    if (matches == writer.is_marked()) matches ? writer.mark_current() : mark_out_of_date(definition);
  });
}

}  // namespace roadnet::pg
