#include "index/fragments/inspect.h"

#include "graph/streaming.h"
#include "index/fragments/bounds.h"

namespace roadnet::fragments {
namespace {

bool is_open(const Edge& edge) { return std::min(edge.cost, edge.reverse_cost) < kInfinity; }

void verify_fragment(const Stored& stored, uint32_t number, const EdgeVisitor& visit) {
  ChunkStore& store = *stored.store;
  const Fragment fragment = Fragment::read(stored, number);
  const Matrix matrix = Matrix::read(stored, number);
  store.require(matrix.size() <= fragment.graph.size() &&
                    matrix.costs == distances_among_first(fragment.graph, matrix.size()),
                "A matrix has a wrong distance.");
  BlobReader homes(store, kHomesKey);
  for (Vertex local = 0; local < fragment.graph.size(); ++local) {
    store.require(homes.at<uint32_t>(uint64_t{fragment.vertices[local]} * sizeof(uint32_t)) ==
                      (local < matrix.size() ? kOnBoundary | matrix.boundary[local] : number),
                  "A vertex has the wrong fragment.");
  }
  for (const LocalEdge& edge : fragment.graph.edges) {
    visit({edge.id, fragment.graph.ids[edge.source], fragment.graph.ids[edge.target], edge.cost,
           edge.reverse_cost});
  }
}

void read_through(ChunkStore& store, BlobKey key, uint64_t bytes) {
  BlobReader blob(store, key);
  for (uint64_t offset = 0; offset < bytes; offset += kChunkBytes) {
    check_interrupts();
    blob.view(offset, std::min<uint64_t>(kChunkBytes, bytes - offset));
  }
}

void read_bounds(const Stored& stored) {
  const Header& header = stored.header;
  const uint64_t square = uint64_t{header.set_count} * header.set_count * header.bsdm_width().bytes();
  if (header.options.has(Pruning::kXhop)) read_sketch_graph(stored);
  if (!header.options.has(Pruning::kBsdm)) return;
  for (const BlobKey key : {least_key(Direction::kForward), least_key(Direction::kBackward), kGreatestKey})
    read_through(*stored.store, key, square);
}

}  // namespace

Sketch read_sketch(const Stored& stored) {
  ChunkStore& store = *stored.store;
  Sketch sketch;
  BlobReader(store, kSetsKey).copy(0, stored.header.set_count, sketch.sets);
  BoundaryLists<Membership> memberships(store, kMembershipsKind);
  BoundaryLists<uint32_t> sets_of_vertex(store, kSetsOfVertexKind);
  Grouped<uint32_t> sets;
  std::vector<std::pair<uint32_t, uint32_t>> by_fragment;
  for (uint32_t number = 0; number < stored.header.boundary_count; ++number) {
    check_interrupts_at(number);
    by_fragment.emplace_back(memberships.first(number).fragment, number);
    sets_of_vertex.for_each(number, [&](uint32_t set) {
      store.require(set < sketch.sets.size(), "A vertex is in a set that does not exist.");
      sets.values.push_back(set);
    });
    sets.end_list();
  }
  sketch.members = inverted(sets, sketch.sets.size());

  interruptible_sort(by_fragment);
  sketch.boundary.resize(by_fragment.size());
  Fragment fragment;
  for (size_t i = 0; i < by_fragment.size(); ++i) {
    const auto [home, number] = by_fragment[i];
    if (i == 0 || by_fragment[i - 1].first != home) fragment = Fragment::read(stored, home);
    store.require(memberships.first(number).local < fragment.vertices.size(),
                  "A vertex is not in its fragment.");
    sketch.boundary[number] = fragment.vertices[memberships.first(number).local];
  }
  return sketch;
}

void verify(const Stored& stored, const StoredGraph& graph) {
  // A removed edge stays as a closed one, so only open edges are compared.
  const uint64_t held = fingerprint([&](const EdgeVisitor& visit) {
    for (uint32_t number = 0; number < stored.header.fragment_count; ++number) {
      verify_fragment(stored, number, [&](const Edge& edge) {
        if (is_open(edge)) visit(edge);
      });
    }
  });
  const uint64_t expected = fingerprint([&](const EdgeVisitor& visit) {
    edges_of(graph)([&](const Edge& edge) {
      if (is_open(edge)) visit(edge);
    });
  });
  stored.store->require(held == expected, "Its edges differ from the graph's.");
  read_sketch(stored);
  read_through(*stored.store, kEdgeHomesKey, stored.header.edge_count * sizeof(EdgeHome));
  if (stored.header.has_bounds != 0) read_bounds(stored);
}

}  // namespace roadnet::fragments
