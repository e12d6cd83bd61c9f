#include "index/hod/build.h"

#include "index/hod/reduction.h"

namespace roadnet::hod {
namespace {

void write_arcs(ChunkStore& store, Reduction& reduction, const std::vector<Rank>& ranks,
                Direction direction) {
  const bool leaving = direction == Direction::kForward;
  BlobWriter arcs(store, arcs_key(direction));
  std::vector<uint64_t> starts{0};
  starts.reserve(ranks.size() + 1);
  std::vector<Arc> list;
  for (auto round = reduction.rounds.rbegin(); round != reduction.rounds.rend(); ++round) {
    Spool<Link>::Reader reader(reduction.links, round->first_link, reduction.links.size());
    for (const Vertex vertex : round->vertices) {
      if (starts.size() % 1024 == 0) report_progress("storing shortcuts", starts.size(), ranks.size());
      list.clear();
      for (const Link& link : reader.take(reduction.degrees[vertex])) {
        const Vertex via = leaving ? link.out_via : link.in_via;
        const Cost cost = leaving ? link.out : link.in;
        assert(round == reduction.rounds.rbegin() || ranks[link.other] < ranks[vertex]);
        if (cost < kInfinity)
          list.push_back({ranks[link.other], via == Link::kEdge ? kNoRank : ranks[via], cost});
      }
      std::ranges::sort(list, {}, &Arc::other);
      arcs.append(std::as_bytes(std::span(list)));
      starts.push_back(starts.back() + list.size());
    }
  }
  arcs.finish();
  write_array(store, starts_key(direction), starts);
}

}  // namespace

void build(ChunkStore& store, const StoredGraph& graph, const Workspace& workspace, Reason reason) {
  Reduction reduction = reduce(graph, workspace);
  std::vector<Vertex> vertices;
  std::vector<Rank> ranks(graph.header.vertex_slots);
  vertices.reserve(ranks.size());
  for (auto round = reduction.rounds.rbegin(); round != reduction.rounds.rend(); ++round) {
    for (const Vertex vertex : round->vertices) {
      ranks[vertex] = static_cast<Rank>(vertices.size());
      vertices.push_back(vertex);
    }
  }

  assert(vertices.size() == ranks.size());  // each vertex is in one round

  store.clear();
  write_array(store, kRanksKey, ranks);
  write_array(store, kVerticesKey, vertices);
  write_arcs(store, reduction, ranks, Direction::kForward);
  if (!reduction.symmetric) write_arcs(store, reduction, ranks, Direction::kBackward);
  write_header(store, Header{.vertex_count = graph.header.vertex_slots,
                             .graph_stamp = graph.stamp,
                             .core_size = static_cast<uint32_t>(reduction.rounds.back().vertices.size()),
                             .rounds = static_cast<uint32_t>(reduction.rounds.size() - 1),
                             .symmetric = reduction.symmetric ? 1U : 0U,
                             .reason = reason});
}

}  // namespace roadnet::hod
