// The separator tree is cut into cells, and each edge goes to the cell of its end that is lower in the tree.
// A cell's edges are a fragment, so only separator vertices can be shared. Each fragment is written with its
// matrix, and the boundary sets follow from which fragments each boundary vertex is in.
#include "index/fragments/build.h"

#include <cmath>

#include "partition/cells.h"

namespace roadnet::fragments {
namespace {

// A vertex in more fragments joins only the sets of consecutive ones, or a hub would make them quadratic.
constexpr size_t kMostFullyPaired = 4;

class Builder {
 public:
  Builder(ChunkStore& store, Header& header, const LocalGraph& graph)
      : store_(store), header_(header), graph_(graph) {}

  Sketch run(const SeparatorTree& tree) {
    assign_edges(tree);
    find_boundary(tree.order);
    store_.clear();
    write_fragments();
    write_edge_homes();
    write_sets();
    return std::move(sketch_);
  }

 private:
  void assign_edges(const SeparatorTree& tree) {
    const Cells cells =
        cut_cells(tree, graph_, Cells::singletons(graph_.size()), header_.options.fragment_size);
    std::vector<Vertex> ranks(graph_.size());
    for (Vertex rank = 0; rank < ranks.size(); ++rank) ranks[tree.order[rank]] = rank;
    const auto by_cell = Grouped<uint32_t>::of(cells.count, [&](auto&& add) {
      for (uint32_t number = 0; number < graph_.edges.size(); ++number) {
        const LocalEdge& edge = graph_.edges[number];
        add(cells.of[ranks[edge.source] < ranks[edge.target] ? edge.source : edge.target], number);
      }
    });
    edges_.values = by_cell.values;
    for (size_t cell = 0; cell < by_cell.size(); ++cell) {
      if (!by_cell[cell].empty()) edges_.first.push_back(by_cell.first[cell + 1]);
    }
    header_.fragment_count = static_cast<uint32_t>(edges_.size());
  }

  void find_boundary(const std::vector<Vertex>& order) {
    constexpr uint32_t kUnseen = kOnBoundary - 1;
    homes_.assign(graph_.size(), kUnseen);
    for (uint32_t fragment = 0; fragment < edges_.size(); ++fragment) {
      check_interrupts();
      for (const uint32_t number : edges_[fragment]) {
        for (const Vertex end : {graph_.edges[number].source, graph_.edges[number].target}) {
          homes_[end] = homes_[end] == kUnseen || homes_[end] == fragment ? fragment : kOnBoundary;
        }
      }
    }
    for (const Vertex vertex : order) {
      if (homes_[vertex] != kOnBoundary) continue;
      homes_[vertex] |= sketch_.boundary.size();
      sketch_.boundary.push_back(vertex);
    }
    header_.boundary_count = static_cast<uint32_t>(sketch_.boundary.size());
  }

  Fragment gather(uint32_t number, std::vector<Vertex>& locals) const {
    Fragment fragment;
    for (const uint32_t edge : edges_[number]) {
      fragment.graph.edges.push_back(graph_.edges[edge]);
      fragment.vertices.insert(fragment.vertices.end(),
                               {graph_.edges[edge].source, graph_.edges[edge].target});
    }
    sort_without_repeats(fragment.vertices);
    std::ranges::stable_partition(fragment.vertices,
                                  [&](Vertex vertex) { return homes_[vertex] >= kOnBoundary; });
    for (const Vertex vertex : fragment.vertices) {
      locals[vertex] = fragment.graph.size();
      fragment.graph.ids.push_back(graph_.ids[vertex]);
    }
    for (LocalEdge& edge : fragment.graph.edges) {
      edge.source = locals[edge.source];
      edge.target = locals[edge.target];
    }
    return fragment;
  }

  void write_fragments() {
    std::vector<Vertex> locals(graph_.size());
    std::vector<std::pair<uint32_t, Membership>> found;
    for (uint32_t number = 0; number < edges_.size(); ++number) {
      report_progress("computing fragments", number, edges_.size());
      const Fragment fragment = gather(number, locals);
      Matrix matrix;
      for (const Vertex vertex : fragment.vertices) {
        if (homes_[vertex] < kOnBoundary) break;
        found.push_back({homes_[vertex] - kOnBoundary, {number, matrix.size()}});
        matrix.boundary.push_back(homes_[vertex] - kOnBoundary);
      }
      assert(std::ranges::is_partitioned(fragment.vertices,
                                         [&](Vertex vertex) { return homes_[vertex] >= kOnBoundary; }));
      matrix.costs = distances_among_first(fragment.graph, matrix.size());
      fragment.write(store_, number);
      matrix.write(store_, number);
    }
    memberships_ = Grouped<Membership>::of(sketch_.boundary.size(), [&](auto&& add) {
      for (const auto& [boundary, membership] : found) add(boundary, membership);
    });
    write_array(store_, kHomesKey, homes_);
    write_lists(store_, kMembershipsKind, memberships_);
  }

  void write_edge_homes() {
    std::vector<EdgeHome> homes;
    for (uint32_t fragment = 0; fragment < edges_.size(); ++fragment) {
      for (const uint32_t number : edges_[fragment]) homes.push_back({graph_.edges[number].id, fragment});
    }
    interruptible_sort(homes, [](const EdgeHome& a, const EdgeHome& b) { return a.edge < b.edge; });
    write_array(store_, kEdgeHomesKey, homes);
    header_.edge_count = homes.size();
  }

  void write_sets() {
    std::vector<std::pair<BoundarySet, uint32_t>> shared;
    for (uint32_t number = 0; number < memberships_.size(); ++number) {
      check_interrupts_at(number);
      const std::span<const Membership> in = memberships_[number];
      for (size_t second = 1; second < in.size(); ++second) {
        for (size_t first = in.size() > kMostFullyPaired ? second - 1 : 0; first < second; ++first) {
          shared.push_back({{in[first].fragment, in[second].fragment}, number});
        }
      }
    }
    interruptible_sort(shared);
    for (size_t i = 0; i < shared.size(); ++i) {
      sketch_.members.values.push_back(shared[i].second);
      if (i + 1 < shared.size() && shared[i + 1].first == shared[i].first) continue;
      sketch_.members.end_list();
      sketch_.sets.push_back(shared[i].first);
    }
    header_.set_count = static_cast<uint32_t>(sketch_.sets.size());
    write_array(store_, kSetsKey, sketch_.sets);
    write_lists(store_, kSetsOfVertexKind, inverted(sketch_.members, sketch_.boundary.size()));
  }

  ChunkStore& store_;
  Header& header_;
  const LocalGraph& graph_;
  Grouped<uint32_t> edges_;  // of each fragment
  std::vector<uint32_t> homes_;
  Grouped<Membership> memberships_;
  Sketch sketch_;
};

}  // namespace

Sketch build(ChunkStore& store, Header& header, const LocalGraph& graph, const SeparatorTree& tree) {
  return Builder(store, header, graph).run(tree);
}

// The paper's best sizes, 1,000 for 160,000 vertices and 2,500 for 2.5 million, go with the cube root.
uint32_t usual_fragment_size(uint32_t vertices) {
  return std::max(
      std::min(static_cast<uint32_t>(std::lround(10 * std::cbrt(vertices / 160'000.0))) * 100, vertices / 8),
      32U);
}

}  // namespace roadnet::fragments
