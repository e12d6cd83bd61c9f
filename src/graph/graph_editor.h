// The shape of a graph while it is changed: groups are decoded when first used and written back if they
// changed.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "graph/changes.h"
#include "graph/group.h"
#include "graph/id_map.h"

namespace roadnet {

class GraphEditor {
 public:
  explicit GraphEditor(const StoredGraph& graph) : header_(graph.header), stored_(graph) {}

  // Makes the graph hold `current`, which is sorted by id, in place of the mentioned edges. Doing so twice
  // changes nothing.
  GraphChanges replace(std::span<const EdgeMention> mentions, std::span<const Link> current);
  // The same for a graph of arcs, whose ids need not be given. `current` are all the arcs from those tails.
  GraphChanges replace_arcs(std::span<const VertexId> tails, std::vector<Link> current);

  // Stores the shape, and fits each set of costs to it: a new edge is closed until it is priced. Their
  // headers are left to the caller.
  void save(std::span<StoredGraph* const> sets);

 private:
  struct Edited : Group {
    using Group::Group;
    bool is_dirty = false;
  };

  Edited& group_of(Vertex vertex);
  uint32_t place_of(Vertex vertex) const { return vertex % header_.group_size(); }
  VertexId& id(Vertex vertex) { return group_of(vertex).ids[place_of(vertex)]; }
  // Includes vacant slots.
  std::span<HalfLink> halves_of(Vertex vertex) { return group_of(vertex).halves_at(place_of(vertex)); }
  bool has_edges(Vertex vertex) { return !std::ranges::all_of(halves_of(vertex), &HalfLink::vacant); }
  Vertex find(VertexId id);
  Vertex find_or_add(VertexId id);
  void reconcile(Vertex vertex, std::span<HalfLink> wanted, std::span<const EdgeId> scope,
                 GraphChanges& changes);
  void save_dictionary();
  void refit_costs(uint32_t number, Group& edited, std::span<StoredGraph* const> sets) const;

  GraphHeader header_;
  StoredGraph stored_;
  std::map<uint32_t, Edited> groups_;
  IdMap known_ids_;
  std::vector<Vertex> dictionary_changes_;
};

}  // namespace roadnet
