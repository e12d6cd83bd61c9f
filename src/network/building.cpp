#include "network/building.h"

#include "index/table.h"
#include "network/following.h"
#include "network/verification.h"

namespace roadnet {
namespace {

bool has_shed_many_vertices(const GraphHeader& header) {
  return header.vertex_slots - header.vertex_count > header.vertex_slots / 10;
}

}  // namespace

void rebuild_stale_indexes(WritableNetwork& network) {
  for (const IndexName name : index_names()) {
    const IndexType* type = built_index(network, name);
    if (type == nullptr || type->is_fresh(network)) continue;
    type->rebuild(network);
    network.publish();
  }
}

void refresh(WritableNetwork& network) {
  const HierarchyType* hierarchy = built_hierarchy(network);
  if (const auto size = size_that_did_not_fit(network); size && *size <= network.most_edges_in_memory()) {
    build_graph(network, Ordering::kAuto);
  } else if ((hierarchy == nullptr || hierarchy->is_fresh(network)) && find_damage(network).empty() &&
             !has_shed_many_vertices(open_graph(network).header)) {
    follow_table(network, Urgency::kRefresh);
  } else if (hierarchy != nullptr) {
    hierarchy->rebuild(network);  // and the graph with it
  } else {
    stream_graph(network);
  }
  rebuild_stale_indexes(network);
}

void require_nothing_built_on(NetworkStores& network, IndexName index, const std::string& needed) {
  for (const IndexType* type : index_types()) {
    if (type->foundation() == nullptr || type->foundation()->name() != index || !type->is_built(network))
      continue;
    throw Error(sqlstate::kHasDependants,
                concat("the ", type->name(), " of network \"", network.name(), "\" need ", needed),
                concat("Drop the index '", type->name(), "' first."));
  }
}

}  // namespace roadnet
