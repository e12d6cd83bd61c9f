#include "graph/components.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <numeric>

#include "base/monitor.h"

namespace roadnet {
namespace {

using Arcs = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                boost::no_property, Vertex, uint64_t>;

// Boost's search takes no visitor, but it stores each vertex's discovery time through this map.
struct InterruptibleTimes {
  using key_type = Vertex;
  using value_type = Vertex;
  using reference = Vertex;
  using category = boost::read_write_property_map_tag;
  Vertex* times;

  friend Vertex get(const InterruptibleTimes& map, Vertex vertex) { return map.times[vertex]; }
  friend void put(const InterruptibleTimes& map, Vertex vertex, Vertex time) {
    check_interrupts_at(time);
    map.times[vertex] = time;
  }
};

}  // namespace

std::vector<uint32_t> strong_components(const StoredGraph& graph) {
  const Vertex count = graph.checked_size();
  GraphCursor cursor(graph);
  std::vector<std::pair<Vertex, Vertex>> open;
  std::vector<std::pair<Vertex, VertexId>> with_edges;
  for (Vertex vertex = 0; vertex < count; ++vertex) {
    check_interrupts_at(vertex);
    bool has_edges = false;
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      has_edges = true;
      if (half.out < kInfinity) open.emplace_back(vertex, Vertex{half.other});
    });
    if (has_edges) with_edges.emplace_back(vertex, cursor.id(vertex));
  }

  const Arcs arcs(boost::edges_are_sorted, open.begin(), open.end(), count);
  std::vector<uint32_t> found(count);
  std::vector<Vertex> times(count);
  const uint32_t total = boost::strong_components(
      arcs, boost::make_iterator_property_map(found.begin(), get(boost::vertex_index, arcs)),
      boost::discover_time_map(InterruptibleTimes{times.data()}));

  std::vector<std::pair<int64_t, VertexId>> keys(total, {0, std::numeric_limits<VertexId>::max()});
  for (const auto& [vertex, id] : with_edges) {
    auto& [negated_size, least_id] = keys[found[vertex]];
    --negated_size;
    least_id = std::min(least_id, id);
  }
  std::vector<uint32_t> by_size(total);
  std::iota(by_size.begin(), by_size.end(), 0);
  interruptible_sort(by_size, [&](uint32_t a, uint32_t b) { return keys[a] < keys[b]; });
  std::vector<uint32_t> rank(total);
  for (uint32_t i = 0; i < total; ++i) rank[by_size[i]] = i + 1;

  std::vector<uint32_t> components(count);
  for (const auto& entry : with_edges) components[entry.first] = rank[found[entry.first]];
  return components;
}

}  // namespace roadnet
