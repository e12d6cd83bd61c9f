#include "index/hierarchy/arcs.h"

namespace roadnet::hierarchy {

ArcCosts read_costs(const Stored& stored, uint32_t block, const BlockHeader& header) {
  const Coding coding = Codings(stored).of(block, header);
  ArcCosts costs;
  for (const Direction direction : kDirections) {
    BlobReader blob(*stored.costs, coding.costs_key(block, direction));
    const std::byte* numbers = blob.view(0, header.arc_count * coding.cost_width().bytes());
    std::vector<Cost>& own = costs[direction];
    own.resize(header.arc_count);
    uint64_t unsound = 0;
    coding.cost_width().with_number_type([&]<class Number>(Number) {
      for (size_t i = 0; i < own.size(); ++i) own[i] = load<Number>(numbers, i);
    });
    for (const Cost cost : own) unsound += cost >= 0 ? 0 : 1;
    stored.costs->require(unsound == 0, "A shortcut has an impossible cost.");
  }
  return costs;
}

ArcVias read_vias(const Stored& stored, uint32_t block, bool is_directed, const ArcCosts& costs) {
  ArcVias vias;
  vias.assign(costs.up.size(), Via());
  ViaReader reader(stored, is_directed);
  reader.open(block);
  for (uint32_t arc = 0; arc < vias.up.size(); ++arc) {
    if (costs.up[arc] < kInfinity) vias.up[arc] = reader.of(arc, false);
    if (costs.down[arc] < kInfinity) vias.down[arc] = reader.of(arc, true);
  }
  return vias;
}

ArcWriter::ArcWriter(Stored& stored, bool is_directed, bool keeps_others)
    : stored_(stored), is_directed_(is_directed) {
  if (!keeps_others || stored.header.block_count == 0) return;
  assert(!stored.is_joined());
  if (stored.costs_header.coding == CostsHeader::kMixed) {
    BlobReader(*stored.costs, kCodingsKey).copy(0, stored.header.block_count, codings_);
  } else {
    codings_.assign(stored.header.block_count, {static_cast<uint8_t>(stored.costs_header.coding)});
  }
}

void ArcWriter::set_coding(uint32_t block, Coding coding) {
  codings_.resize(std::max<size_t>(codings_.size(), block + 1));
  codings_[block] = coding;
}

void ArcWriter::write_costs(uint32_t block, const ArcCosts& costs) {
  const size_t count = costs.up.size();
  floats_.resize(2 * count);
  const bool is_narrow = min_plus().to_floats(costs.up.data(), count, floats_.data()) &&
                         min_plus().to_floats(costs.down.data(), count, floats_.data() + count);
  // A directed block is symmetric only by chance, and one Coding for all saves each walk a read.
  const bool is_symmetric = !is_directed_ && costs.up == costs.down;
  set_coding(block, {static_cast<uint8_t>((is_narrow ? Coding::kNarrow : 0) |
                                          (is_symmetric ? Coding::kSymmetric : 0))});
  const auto bytes_for = [&](Direction direction) {
    return is_narrow
               ? std::as_bytes(std::span(floats_).subspan(static_cast<size_t>(direction) * count, count))
               : std::as_bytes(std::span(costs[direction]));
  };
  write_blob(*stored_.costs, up_costs_key(block), bytes_for(Direction::kForward));
  write_blob(*stored_.costs, down_costs_key(block), is_symmetric ? Bytes() : bytes_for(Direction::kBackward));
}

void ArcWriter::write_vias(uint32_t block, const ArcCosts& costs, const ArcVias& vias) {
  const size_t count = vias.up.size();
  if (is_directed_) {
    vias_.resize(2 * count);
    for (size_t i = 0; i < count; ++i) {
      vias_[2 * i] = vias.up[i];
      vias_[2 * i + 1] = vias.down[i];
    }
    return hierarchy::write_vias(*stored_.costs, up_vias_key(block), vias_);
  }
  vias_.resize(count);
  bool all_same = true;
  for (size_t i = 0; i < count; ++i) {
    const Via up = costs.up[i] < kInfinity ? vias.up[i] : vias.down[i].mirrored();
    const bool same = costs.down[i] == kInfinity || vias.down[i] == up.mirrored();
    vias_[i] = same ? up.marked() : up;
    all_same = all_same && same;
  }
  hierarchy::write_vias(*stored_.costs, up_vias_key(block), vias_);
  hierarchy::write_vias(*stored_.costs, down_vias_key(block),
                        std::span(vias.down).first(all_same ? 0 : count));
}

void ArcWriter::finish() {
  const bool is_mixed = std::ranges::adjacent_find(codings_, std::not_equal_to()) != codings_.end();
  const bool was_mixed = stored_.costs_header.coding == CostsHeader::kMixed;
  stored_.costs_header.coding = is_mixed ? CostsHeader::kMixed : codings_.empty() ? 0 : codings_[0].bits;
  if (!is_mixed) codings_.clear();
  if (is_mixed || was_mixed) write_array(*stored_.costs, kCodingsKey, codings_);
}

void seal_costs(Stored& stored, const StoredGraph& graph) {
  stored.costs_header.graph_stamp = graph.stamp;
  write_header(*stored.costs, stored.costs_header);
}

}  // namespace roadnet::hierarchy
