// Unpacking in path order would wait for memory at every step and return to each chunk many times. Instead
// the path is a linked list whose pieces are split a block at a time, from the top of the tree down. Its
// edges are then read a group of the graph at a time. The memory of each is requested as soon as it is known.
#include "index/hierarchy/unpack.h"

#include "base/monitor.h"
#include "graph/search.h"

namespace roadnet::hierarchy {
namespace {

constexpr uint32_t kEnd = UINT32_MAX;

// An array that is filled by index, and is not cleared first.
template <class T>
class Scratch {
 public:
  void make_room(size_t size) {
    if (size <= size_) return;
    auto larger = std::make_unique_for_overwrite<T[]>(2 * size);  // NOLINT(modernize-avoid-c-arrays)
    std::copy_n(items_.get(), std::exchange(size_, 2 * size), larger.get());
    items_ = std::move(larger);
  }
  T& operator[](size_t index) const {
    assert(index < size_);
    return items_[index];
  }

 private:
  std::unique_ptr<T[]> items_;  // NOLINT(modernize-avoid-c-arrays): a vector would clear it
  size_t size_ = 0;
};

struct Piece {
  uint64_t via;  // its bits
  uint32_t next_on_path;
  uint32_t next_in_block;
  bool down;
  bool is_unread;  // one of the given arcs, whose number `via` holds as a triangle's up arc
};

class Splitting {
 public:
  Splitting(const Stored& stored, const StoredGraph& graph)
      : store_(*stored.store),
        vias_(store_, graph),
        most_pieces_(std::min<uint64_t>(uint64_t{graph.header.vertex_slots} * 4 + 100'000, kEnd / 2)) {}

  // Afterwards no piece is a triangle. The first of the path is number 0.
  void split_all(std::span<const DirectedArc> arcs) {
    make_room(arcs.size() + 500);
    for (const DirectedArc& arc : arcs) {
      pieces_[count_] = {Via::triangle(arc.block, 0, arc.arc).bits(),
                         count_ + 1 == arcs.size() ? kEnd : count_ + 1, kEnd, arc.down, true};
      wait_for(arc.block, count_++);
      vias_.prefetch(arc);
    }
    while (!waiting_.empty()) {
      const Waiting highest = waiting_.back();
      waiting_.pop_back();
      split_block(highest);
    }
    vias_.release();
  }

  uint32_t count() const { return count_; }
  const Piece& operator[](uint32_t number) const { return pieces_[number]; }

 private:
  struct Waiting {
    uint32_t block;
    uint32_t first;
  };

  void make_room(size_t pieces) {
    pieces_.make_room(pieces);
    ready_.make_room(2 * pieces);
    room_ = pieces;
  }

  void wait_for(uint32_t block, uint32_t number) {
    auto entry = waiting_.end();
    while (entry != waiting_.begin() && entry[-1].block >= block) --entry;
    if (entry == waiting_.end() || entry->block != block) entry = waiting_.insert(entry, {block, kEnd});
    pieces_[number].next_in_block = std::exchange(entry->first, number);
  }

  void split_block(Waiting waiting) {
    vias_.open(waiting.block);
    size_t ready = 0;
    const auto settle = [&](uint32_t number, Via via) __attribute__((always_inline)) {
      pieces_[number].via = via.bits();
      if (!via.is_triangle()) return;
      if (via.block() == waiting.block) {
        ready_[ready++] = number;
        vias_.prefetch(via.up_arc(), false);
      } else {
        wait_for(via.block(), number);
        vias_.prefetch({via.block(), via.up_arc(), false});
        vias_.prefetch({via.block(), via.down_arc(), true});
      }
    };
    for (uint32_t number = waiting.first; number != kEnd;) {
      Piece& piece = pieces_[number];
      const uint32_t next = piece.next_in_block;
      if (std::exchange(piece.is_unread, false)) {
        settle(number, vias_.of(Via(piece.via).up_arc(), piece.down));
      } else {
        ready_[ready++] = number;
      }
      number = next;
    }
    for (size_t i = 0; i < ready; ++i) {
      if (count_ == room_) [[unlikely]] {
        check_interrupts();
        store_.require(count_ < most_pieces_, "A shortcut contains itself.");
        make_room(room_ + std::min<size_t>(room_, 1 << 16));
      }
      const uint32_t first = ready_[i];
      const uint32_t second = count_++;
      const Via triangle(pieces_[first].via);
      const Via down = vias_.of(triangle.down_arc(), true);
      const Via up = vias_.of(triangle.up_arc(), false);
      pieces_[second] = {0, std::exchange(pieces_[first].next_on_path, second), kEnd, false, false};
      pieces_[first].down = true;
      settle(first, down);
      settle(second, up);
    }
  }

  ChunkStore& store_;
  ViaReader vias_;
  uint64_t most_pieces_;
  Scratch<Piece> pieces_;
  uint32_t count_ = 0;
  size_t room_ = 0;
  Scratch<uint32_t> ready_;                               // the triangles of the open block
  boost::container::small_vector<Waiting, 128> waiting_;  // by block
};

// The steps whose lower ends lie in one group of the graph make a batch. A batch is announced, opened and
// read in turn, each a few batches after the other.
class EdgeReading {
 public:
  EdgeReading(const StoredGraph& graph, Steps steps, Path& path)
      : graph_(graph),
        has_ids_(steps == Steps::kWhole),
        path_(path),
        cursors_{GraphCursor(graph), GraphCursor(graph), GraphCursor(graph), GraphCursor(graph)} {}

  void read_all(const Splitting& pieces, VertexPair ends) {
    constexpr size_t kAnnounced = 6;
    constexpr size_t kOpened = 2;
    list(pieces);
    path_.resize(count_ + 1);  // the last is for the id of the end
    for (size_t at = 0; at < batch_count_ + kAnnounced; ++at) {
      check_interrupts_at(at + 1);
      if (at < batch_count_) announce(at);
      if (const size_t batch = at - (kAnnounced - kOpened); batch < batch_count_) open(batch);
      if (const size_t batch = at - kAnnounced; batch < batch_count_) read(batch);
    }
    path_.pop_back();
    for (const uint32_t number : unnamed_) path_[number].from = cursors_[0].id(steps_[number].other);
    connect(ends);
  }

 private:
  struct Step {
    Vertex lower;
    Vertex other;
    uint32_t slot;  // and once its group is open, its index there
    uint32_t next_in_batch;
    bool down;
    bool starts_at_peak;  // its first vertex is the lower end of no step
  };
  struct Batch {
    uint32_t group;
    uint32_t first;
  };

  // Two groups may share a place in `recent_`, and then get more batches than they need.
  uint32_t& recent_batch(uint32_t group) { return recent_[group % recent_.size()]; }
  GraphCursor& cursor_of(size_t batch) { return cursors_[batch % cursors_.size()]; }

  void list(const Splitting& pieces) {
    steps_.make_room(pieces.count() / 2 + 1);
    batches_.make_room(pieces.count() / 2 + 1);
    batches_[0] = {kEnd, kEnd};
    bool was_down = false;
    for (uint32_t number = pieces.count() == 0 ? kEnd : 0; number != kEnd;
         number = pieces[number].next_on_path) {
      const Via via(pieces[number].via);
      if (via.is_nothing()) continue;
      const uint32_t group = via.lower() / kGroupVertices;
      uint32_t& batch = recent_batch(group);
      if (batches_[batch].group != group) batches_[batch = batch_count_++] = {group, kEnd};
      const bool down = pieces[number].down;
      steps_[count_] = {via.lower(), kNoVertex, via.slot(), batches_[batch].first, down, down && !was_down};
      batches_[batch].first = count_++;
      was_down = down;
    }
  }

  void announce(size_t batch) {
    graph_.store->prefetch(chunk_key(group_key(batches_[batch].group)), 0,
                           has_ids_ ? kGroupEdgesOffset : kGroupIdsOffset);
  }

  void open(size_t batch) {
    GraphCursor& cursor = cursor_of(batch);
    for (uint32_t number = batches_[batch].first; number != kEnd; number = steps_[number].next_in_batch)
      steps_[number].slot = cursor.locate(steps_[number].lower, steps_[number].slot);
  }

  void read(size_t batch) {
    GraphCursor& cursor = cursor_of(batch);
    for (uint32_t number = batches_[batch].first; number != kEnd; number = steps_[number].next_in_batch) {
      Step& step = steps_[number];
      const HalfEdge half = cursor.located_half_edge(step.lower, step.slot);
      step.other = half.other;
      path_[number].edge = half.edge;
      path_[number].cost = std::array<Cost, 2>{half.out, half.in}[step.down ? 1 : 0];
      if (!has_ids_) continue;
      path_[number + (step.down ? 1 : 0)].from = cursor.id(step.lower);
      if (step.starts_at_peak) name_peak(number);
    }
  }

  void name_peak(uint32_t number) {
    const Vertex peak = steps_[number].other;
    GraphCursor& near = cursor_of(recent_batch(peak / kGroupVertices));
    if (near.open_group() == peak / kGroupVertices) {
      path_[number].from = near.id(peak);
      return;
    }
    unnamed_.push_back(number);
    graph_.store->prefetch(chunk_key(group_key(peak / kGroupVertices)),
                           kGroupIdsOffset + peak % kGroupVertices * sizeof(VertexId), 1);
  }

  void connect(VertexPair ends) {
    Vertex at = ends.source;
    for (uint32_t number = 0; number < count_; ++number) {
      const Step& step = steps_[number];
      const std::array<Vertex, 2> both{step.lower, step.other};
      graph_.store->require(at == both[step.down ? 1 : 0], "A shortcut's edges do not connect.");
      if (!has_ids_) path_[number].from = at;
      at = both[step.down ? 0 : 1];
    }
    graph_.store->require(at == ends.target, "A shortcut ends at the wrong vertex.");
    remove_cycles(path_, has_ids_ ? cursors_[0].id(ends.target) : ends.target);
  }

  const StoredGraph& graph_;
  bool has_ids_;
  Path& path_;
  std::array<GraphCursor, 4> cursors_;
  Scratch<Step> steps_;
  uint32_t count_ = 0;
  Scratch<Batch> batches_;
  uint32_t batch_count_ = 0;
  std::array<uint32_t, 512> recent_{};
  boost::container::small_vector<uint32_t, 128> unnamed_;
};

}  // namespace

void ViaReader::fetch(Held& held, uint32_t index, bool of_down_vias) {
  held.chunk.release();
  held.chunk =
      store_.read(chunk_key(of_down_vias ? down_vias_key(block_) : up_vias_key(block_), index / kPerChunk));
  held.first = index / kPerChunk * kPerChunk;
  store_.require(held.has(index), "A shortcut names an arc that does not exist.");
}

void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Steps steps, Path& path) {
  path.clear();
  Splitting pieces(stored, graph);
  pieces.split_all(arcs);
  EdgeReading(graph, steps, path).read_all(pieces, ends);
}

}  // namespace roadnet::hierarchy
