#pragma once

#include <bit>

#include "base/large_vector.h"
#include "base/prefetch.h"
#include "base/types.h"

namespace roadnet {

// Ids to vertices in one flat array; a node-based map would take most of a build's time.
class IdMap {
 public:
  explicit IdMap(size_t expected = 0) : slots_(std::bit_ceil(expected + expected / 2 + 16)) {}

  // The vertex of `id`; kNoVertex, for the caller to assign, if it is new.
  Vertex& operator[](VertexId id) {
    if (4 * used_ > 3 * slots_.size()) grow();
    Slot& slot = slot_for(id);
    used_ += slot.vertex == kNoVertex ? 1 : 0;
    slot.id = id;
    return slot.vertex;
  }

  // kNoVertex if it has none.
  Vertex find(VertexId id) { return slot_for(id).vertex; }
  void prefetch(VertexId id) const { prefetch_line(&slots_[home(id) & (slots_.size() - 1)]); }

 private:
  struct Slot {
    VertexId id = 0;
    Vertex vertex = kNoVertex;
  };

  // Runs of consecutive ids stay together, as tables tend to list them together.
  static size_t home(VertexId id) { return scramble(id >> 2) * 4 + (id & 3); }

  Slot& slot_for(VertexId id) {
    for (size_t at = home(id);; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.vertex == kNoVertex || slot.id == id) return slot;
    }
  }

  void grow() {
    LargeVector<Slot> old(slots_.size() * 2);
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.vertex != kNoVertex) slot_for(slot.id) = slot;
    }
  }

  LargeVector<Slot> slots_;
  size_t used_ = 0;
};

}  // namespace roadnet
