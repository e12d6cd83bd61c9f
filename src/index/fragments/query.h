// DiskSP, in three steps. Each end searches its own fragment, out to the boundary. One search of the super
// graph joins those boundaries, which gives a skeleton path. Each crossing of the skeleton is then filled in
// from its fragment.
//
// The starts that share a fragment are searched together, and so are the ends. However many fragments they
// lie in, there is one search of the super graph.
#pragma once

#include "graph/search.h"
#include "index/fragments/query_order.h"
#include "index/fragments/super_search.h"

namespace roadnet::fragments {

// How a batch of paths is worked through.
struct BatchPlan {
  size_t queue_size;  // so many paths are filled in together
  size_t cache_size;  // in fragments
  bool is_ordered;    // by the query graph, and otherwise as given
};

class Query : public Search {
 public:
  // `pruning` is kNone, kBsdm or kXhop, and `avoided` is sorted.
  Query(const Stored& stored, Pruning pruning, std::span<const EdgeId> avoided);

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override;
  void paths(std::span<const VertexPair> pairs, const PathSink& sink) override {
    paths(pairs, usual_plan(), sink);
  }
  SearchCounters counters() const override;

  BatchPlan usual_plan() const;
  void paths(std::span<const VertexPair> pairs, const BatchPlan& plan, const PathSink& sink);
  // Of the fragments that batches have read, those for their ends. Only these depend on the order.
  uint64_t end_fragments_read() const { return end_fragments_read_; }
  // Of the last distance, if it pruned.
  const Bounds& bounds() const { return bounds_; }

 private:
  // The starts, or the ends, that lie in one fragment.
  struct End {
    std::shared_ptr<const OpenFragment> open;
    std::vector<Endpoint> locals;  // as the fragment numbers them
    std::vector<uint32_t> boundary;
    LocalSearch search;
  };
  // All the starts, or all the ends.
  struct Side {
    std::vector<End> pool;  // kept between queries, with the memory and the counters of its searches
    size_t used = 0;

    std::span<End> ends() { return {pool.data(), used}; }
    // Null if none lies there.
    End* in(uint32_t fragment);
  };
  // The best route so far.
  struct Route {
    Cost cost = kInfinity;
    uint32_t last_fragment = 0;
    uint32_t last_boundary = kNoVertex;  // by which it enters that; none if it never leaves
    Vertex local_end = kNoVertex;        // where it ends, if it never leaves
  };
  // A path in pieces, whose middle ones are those of its crossings.
  struct Skeleton {
    std::vector<Crossing> crossings;
    std::vector<Path> pieces;
    VertexPair ends{};
    VertexId end = 0;
  };

  uint32_t first_fragment_of(uint32_t home);
  End& end_for(Side& side, uint32_t home);
  void open_side(Side& side, Endpoints endpoints);
  Route search_own_fragments();
  void add_sets_of(const End& end, std::vector<EndSet>& sets);
  std::vector<EndSet> sets_of(Side& side);
  Cost search_skeleton(const Route& direct, const Bounds* bounds, Cost limit);
  Vertex append_end_path(End& end, Vertex local, Path& path) const;
  Skeleton last_skeleton();
  Skeleton skeleton_for(VertexPair pair, FragmentPair homes);
  void answer_together(std::span<const VertexPair> pairs, bool in_query_graph_order, const PathSink& sink);
  void fill_in(std::span<Skeleton> skeletons);
  static void join(const Skeleton& skeleton, Path& path);

  const Stored& stored_;
  Pruning pruning_;
  bool avoids_;
  Cache cache_;
  SuperSearch super_;
  ArrayCache<BoundarySet> sets_;
  Side from_;
  Side to_;
  std::array<LocalSearch, 2> filling_;
  Bounds bounds_;
  Route best_;
  uint64_t end_fragments_read_ = 0;
};

}  // namespace roadnet::fragments
