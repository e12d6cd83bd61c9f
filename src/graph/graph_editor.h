// The graph while it is built or changed: groups are decoded when first used and written back if they
// changed.
#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "graph/edge_list.h"
#include "graph/id_map.h"
#include "graph/stored_graph.h"

namespace roadnet {

// A row as some write saw it: an edge that may since have changed, appeared or gone, and where to look for
// it.
struct EdgeMention {
  EdgeId id;
  VertexId source;
  VertexId target;
};

struct GraphChanges {
  std::vector<EdgeEnds> changed;  // ends between which some edge changed, came or went
  std::vector<EdgeEnds> added;    // those among them with a new edge
  EdgeId example = 0;

  bool empty() const { return changed.empty(); }
};

struct Group {
  std::array<uint32_t, kGroupVertices + 1> first{};
  std::array<VertexId, kGroupVertices> ids{};
  std::vector<HalfEdge> halves;
  bool dirty = false;

  void write(ChunkStore& store, const GraphHeader& header, uint32_t number) const;
};

// A random number, for a version or a name.
uint64_t new_stamp();

class GraphEditor {
 public:
  explicit GraphEditor(const StoredGraph& graph)
      : store_(*graph.store), header_(graph.header), stored_(graph) {}
  // A new graph, which replaces all that `store` holds.
  GraphEditor(ChunkStore& store, const NumberedEdges& input, uint32_t format = GraphHeader::kFormat);

  const GraphHeader& header() const { return header_; }
  VertexId id(Vertex vertex) { return group(vertex / kGroupVertices).ids[vertex % kGroupVertices]; }
  // Includes vacant slots.
  std::span<const HalfEdge> edges_of(Vertex vertex);

  // Makes the graph hold `current` in place of the mentioned edges. Doing so twice changes nothing.
  GraphChanges replace(std::span<const EdgeMention> mentions, std::span<const Edge> current);
  GraphChanges replace_all(std::span<const Edge> current);
  // The same for a graph of arcs, whose ids need not be given. `current` are all the arcs from those tails.
  GraphChanges replace_arcs(std::span<const VertexId> tails, std::vector<Edge> current);
  GraphChanges replace_all_arcs(std::vector<Edge> current);
  // A quicker replace_all for when `current`, in any order, differs from the graph in nothing but costs.
  // Otherwise it returns nothing, and this editor must be discarded.
  std::optional<GraphChanges> replace_costs(std::span<const Edge> current);

  void save();

 private:
  Group& group(uint32_t number);
  void decode(uint32_t number, Group& group);
  Vertex find(VertexId id);
  Vertex find_or_add(VertexId id);
  template <class InScope>
  void reconcile(Vertex vertex, std::span<HalfEdge> wanted, InScope in_scope, GraphChanges& changes);
  bool has_edges(Vertex vertex);
  void learn_all_ids();
  void name_arcs(std::vector<Edge>& arcs);
  void save_dictionary();

  ChunkStore& store_;
  GraphHeader header_;
  StoredGraph stored_;
  std::unordered_map<uint32_t, Group> groups_;
  Group* last_group_ = nullptr;
  uint32_t last_number_ = 0;
  IdMap known_ids_;
  bool knows_all_ids_ = false;
  std::vector<Vertex> dictionary_changes_;
};

}  // namespace roadnet
