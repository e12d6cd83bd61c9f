#include "graph/arc_cache.h"

namespace roadnet {

const uint32_t* ArcCache::count_read(Vertex vertex) {
  constexpr uint64_t kNarrowSearch = 1000;
  constexpr size_t kMostArcs = (size_t{8} << 20) / sizeof(Arc);
  if (++reads_ < kNarrowSearch) return nullptr;
  const GraphHeader& header = graph_.header;
  if (places_.empty() || arcs_.size() + starts_.size() / 4 > kMostArcs) {
    places_.assign(header.group_of(graph_.checked_size()) + 1, 0);
    starts_.clear();
    arcs_.clear();
  }
  const uint32_t group = vertex >> shift_;
  if (vertex >= header.vertex_slots || ++places_[group] < kReadsBeforeDecoding) return nullptr;
  places_[group] += static_cast<uint32_t>(starts_.size());
  for (Vertex next = group << shift_; next < header.vertex_slots && next >> shift_ == group; ++next) {
    starts_.push_back(static_cast<uint32_t>(arcs_.size()));
    read(next, [&](Arc arc) { arcs_.push_back(arc); });
  }
  starts_.push_back(static_cast<uint32_t>(arcs_.size()));
  return starts_of(vertex);
}

}  // namespace roadnet
