#include "network/following.h"

#include "base/monitor.h"
#include "index/table.h"

namespace roadnet {
namespace {

constexpr const char* kStale = "is now stale; queries stay exact without it, and a refresh is due";

void tell(WritableNetwork& network, IndexName index, const std::string& state) {
  network.notice(concat("index \"", index, "\" of network \"", network.name(), "\" ", state),
                 refresh_hint(network.name()));
}

bool may_hold_in_memory(WritableNetwork& network, const StoredGraph& graph) {
  const HierarchyType* hierarchy = built_hierarchy(network);
  return hierarchy != nullptr ? hierarchy->is_built_in_memory()
                              : graph.header.edge_count <= network.most_edges_in_memory();
}

void save(WritableNetwork& network, GraphEditor& graph, const GraphChanges& changes, Urgency urgency) {
  const uint64_t old_stamp = graph.header().stamp;
  graph.save();
  for (const IndexName index : index_names()) {
    ChunkStore* store = network.index(index);
    // One without a header is still being restored, and will be found stale.
    if (store == nullptr || !format_of(*store)) continue;
    const IndexType& type = *built_index(network, index);
    const IndexStatus before = type.status(*store);
    if (before.graph_stamp != old_stamp) continue;
    const bool followed = type.follow(*store, graph, changes, urgency);
    network.publish();
    if (urgency == Urgency::kRefresh) continue;
    if (!followed) tell(network, index, kStale);
    const char* wear = followed ? type.status(*store).wear : nullptr;
    if (wear != nullptr && before.wear == nullptr)
      tell(network, index, concat(wear, ", and a refresh is due"));
  }
  network.publish();
}

}  // namespace

void follow_rows(WritableNetwork& network, std::span<const EdgeMention> mentions) {
  std::vector<EdgeId> ids;
  for (const EdgeMention& mention : mentions) ids.push_back(mention.id);
  sort_without_repeats(ids);
  GraphEditor graph(open_graph(network));
  const GraphChanges changes = graph.replace(mentions, network.read_edges(ids));
  if (!changes.empty()) save(network, graph, changes, Urgency::kWrite);
}

bool matches_table(WritableNetwork& network) {
  const StoredGraph stored = open_graph(network);
  return fingerprint(edges_of(stored)) == fingerprint(edges_of(network));
}

void follow_table(WritableNetwork& network, Urgency urgency) {
  const StoredGraph stored = open_graph(network);
  if (!may_hold_in_memory(network, stored)) {
    if (matches_table(network)) return;
    stream_graph(network);
    for (const IndexName index : index_names()) {
      if (urgency == Urgency::kWrite && network.index(index) != nullptr) tell(network, index, kStale);
    }
    return;
  }
  GraphEditor graph(stored);
  const GraphChanges changes = graph.replace_all(read_all(edges_of(network), stored.header.edge_count));
  if (!changes.empty()) save(network, graph, changes, urgency);
}

}  // namespace roadnet
