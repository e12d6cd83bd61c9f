// A group of vertices in memory, and its way to and from the stored format.
#pragma once

#include <vector>

#include "graph/stored_graph.h"

namespace roadnet {

// A HalfEdge without its costs.
struct HalfLink {
  EdgeId edge = 0;
  Vertex other = kNoVertex;
  TurnCost turn{};

  bool vacant() const { return other == kNoVertex; }
  bool operator==(const HalfLink&) const = default;
};

// An arc has its weight in `out` at both its ends.
struct HalfCosts {
  Cost out = kInfinity;
  Cost in = kInfinity;

  bool operator==(const HalfCosts&) const = default;
};

struct Group {
  std::vector<uint32_t> first;  // where each vertex's halves start, and where the last one's end
  std::vector<VertexId> ids;
  std::vector<HalfLink> halves;

  explicit Group(const GraphHeader& header) : first(header.group_size() + 1), ids(header.group_size()) {}

  void read(const StoredGraph& graph, uint32_t number);
  void write(ChunkStore& store, const GraphHeader& header, uint32_t number) const;

  std::span<HalfLink> halves_at(uint32_t place) {
    return {halves.data() + first[place], first[place + 1] - first[place]};
  }
};

// One for each of a group's `count` halves.
void read_group_costs(const StoredGraph& graph, uint32_t number, size_t count, std::vector<HalfCosts>& costs);
void write_group_costs(ChunkStore& store, const GraphHeader& header, uint32_t number,
                       std::span<const HalfCosts> costs);

// Writes the groups of a graph as its vertices come, in order.
class GroupWriter {
 public:
  // Without `with_costs` it writes only the shape.
  GroupWriter(ChunkStore& store, GraphKind kind, bool with_costs)
      : store_(store),
        header_{.format = GraphHeader::format_of(kind)},
        with_costs_(with_costs),
        group_(header_) {}

  void add_half(const HalfLink& half, HalfCosts costs = {}) {
    group_.halves.push_back(half);
    if (with_costs_) costs_.push_back(costs);
    header_.edge_count += !half.vacant() && half.other >= header_.vertex_slots ? 1 : 0;
  }
  void end_vertex(VertexId id);
  // Returns the counts. The header is not stored yet.
  GraphHeader finish();

 private:
  void flush();

  ChunkStore& store_;
  GraphHeader header_;
  bool with_costs_;
  Group group_;
  std::vector<HalfCosts> costs_;
};

// Completes a new shape, all of whose vertices have edges, with its dictionary and its header.
StoredGraph finish_shape(ChunkStore& store, GraphHeader header, std::vector<VertexId> ids);

}  // namespace roadnet
