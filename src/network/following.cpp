#include "network/following.h"

#include "base/monitor.h"

namespace roadnet {
namespace {

void save(WritableNetwork& network, GraphEditor& graph, const GraphChanges& changes, Urgency urgency) {
  const uint64_t old_stamp = graph.header().stamp;
  graph.save();
  for (const IndexKind kind : kIndexKinds) {
    ChunkStore* store = network.index(kind);
    if (store == nullptr) continue;
    const IndexType& type = index_type(kind);
    const IndexStatus before = type.status(*store);
    if (before.graph_stamp != old_stamp) continue;
    const bool followed = type.follow(*store, graph, changes, urgency);
    network.publish();
    if (urgency == Urgency::kRefresh) continue;
    const auto tell = [&](const char* state) {
      network.notice(concat("index \"", word_for(kind), "\" of network \"", network.name(), "\" ", state),
                     refresh_hint(network.name()));
    };
    if (!followed) tell("is now stale; queries stay exact without it, and a refresh is due");
    if (followed && !before.worn && type.status(*store).worn)
      tell("has taken in many new edges, and a refresh is due");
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

void follow_table(WritableNetwork& network, Urgency urgency) {
  GraphEditor graph(open_graph(network));
  const GraphChanges changes = graph.replace_all(network.read_edges());
  if (!changes.empty()) save(network, graph, changes, urgency);
}

}  // namespace roadnet
