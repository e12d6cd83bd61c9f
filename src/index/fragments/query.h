// DiskSP: a search in each end's fragment, a skeleton path between them over the super graph, and its filling
// in.
#pragma once

#include "graph/search.h"
#include "index/fragments/super_search.h"

namespace roadnet::fragments {

class Query : public PairSearch {
 public:
  // `pruning` is kNone, kBsdm or kXhop, and `avoided` is sorted.
  Query(const Stored& stored, Pruning pruning, std::span<const EdgeId> avoided);

  void paths(std::span<const VertexPair> pairs, const PathSink& sink) override;
  SearchCounters counters() const override;

  // Of the last distance, if it pruned.
  const Bounds& bounds() const { return bounds_; }

 private:
  struct End {
    std::shared_ptr<const OpenFragment> open;
    Vertex local = kNoVertex;
    std::vector<uint32_t> boundary;
    LocalSearch search;
  };
  // A path in pieces, whose middle ones are those of its crossings.
  struct Skeleton {
    std::vector<Crossing> crossings;
    std::vector<Path> pieces;
    VertexId end = 0;
  };

  Cost pair_distance(VertexPair pair) override;
  void pair_path(Path& path) override;
  uint32_t fragment_of(Vertex vertex);
  void open_end(End& end, Vertex vertex);
  std::vector<EndSet> sets_of(const End& end);
  Cost search_skeleton(Cost direct, const Bounds* bounds, Cost limit);
  Skeleton last_skeleton();
  void fill_in(std::span<Skeleton> skeletons);
  static void join(const Skeleton& skeleton, Path& path);

  const Stored& stored_;
  Pruning pruning_;
  bool avoids_;
  Cache cache_;
  SuperSearch super_;
  ArrayCache<BoundarySet> sets_;
  End from_;
  End to_;
  std::array<LocalSearch, 2> filling_;
  Bounds bounds_;
  uint32_t last_boundary_ = kNoVertex;  // of the best path; none if that stays in one fragment
  uint64_t sets_pruned_ = 0;
};

}  // namespace roadnet::fragments
