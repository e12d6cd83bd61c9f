#include "network/building.h"

#include "index/table.h"
#include "network/conversion.h"
#include "network/family_write.h"
#include "network/following.h"
#include "network/verification.h"

namespace roadnet {
namespace {

bool has_shed_many_vertices(const GraphHeader& header) {
  return header.vertex_slots - header.vertex_count > header.vertex_slots / 10;
}

// The base's is current.
void match_hierarchy(WritableNetwork& variant) {
  const HierarchyType* shared = built_hierarchy(variant.base());
  if (shared == nullptr) {
    if (variant.index(kHierarchyIndex) != nullptr) variant.drop_index(kHierarchyIndex);
  } else if (!shared->is_fresh(variant)) {
    shared->rebuild(variant);
  }
}

void rebuild_own_indexes(WritableNetwork& network) {
  if (network.is_variant()) match_hierarchy(network);
  for (const IndexName name : index_names()) {
    const IndexType* type = built_index(network, name);
    if (type == nullptr || type->is_fresh(network)) continue;
    type->rebuild(network);
    network.publish();
  }
}

bool is_sound(WritableNetwork& base) {
  return std::ranges::all_of(family_of(base),
                             [](WritableNetwork* member) { return find_damage(*member).empty(); });
}

}  // namespace

void rebuild_stale_indexes(WritableNetwork& network) {
  for (WritableNetwork* member : family_of(network)) rebuild_own_indexes(*member);
}

void build_variant(WritableNetwork& variant) {
  WritableNetwork& base = variant.base();
  part_shapes_from_costs(base);
  const HierarchyType* hierarchy = built_hierarchy(base);
  if (hierarchy != nullptr &&
      hierarchy->status(*base.index(kHierarchyIndex)).graph_stamp != open_graph(base).stamp) {
    throw Error(sqlstate::kWrongState,
                concat("index \"hierarchy\" of network \"", base.name(), "\" is stale"),
                refresh_hint(base.name()), "A variant takes its order from there.");
  }
  const std::vector<Vertex> junctions = price_variant(variant);
  const uint64_t stamp = open_graph(base).stamp;
  if (!junctions.empty()) {
    FamilyWrite write(base);
    write.list_turns_at(junctions);
    write.finish(Urgency::kRefresh);
  }
  open_graph(base).stamp == stamp ? rebuild_own_indexes(variant) : rebuild_stale_indexes(base);
}

void refresh(WritableNetwork& network) {
  assert(!network.is_variant());
  const HierarchyType* hierarchy = built_hierarchy(network);
  if (const auto size = size_that_did_not_fit(network); size && *size <= network.most_edges_in_memory()) {
    build_graph(network, Ordering::kAuto);
  } else if ((hierarchy == nullptr || hierarchy->is_fresh(network)) && is_sound(network) &&
             !open_graph(network).header.is_joined() && !has_shed_many_vertices(open_graph(network).header)) {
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
