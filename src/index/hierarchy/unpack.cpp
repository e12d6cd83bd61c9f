// Unpacking in path order would wait for memory at every step and return to each chunk many times. Instead
// the path is a linked list whose pieces are split a block at a time, from the top of the tree down. Its
// edges are then read a group of the graph at a time. The memory of each is requested as soon as it is known.
//
// In a long statement, a shortcut that a recent path took is not split, but copied from that path.
#include "index/hierarchy/unpack.h"

#include "base/monitor.h"
#include "graph/search.h"
#include "index/hierarchy/recent_paths.h"

namespace roadnet::hierarchy {
namespace {

constexpr uint32_t kEnd = UINT32_MAX;

// An array that is filled by index, and is not cleared first.
template <class T>
class Scratch {
 public:
  void resize(size_t size) {
    auto larger = std::make_unique_for_overwrite<T[]>(size);  // NOLINT(modernize-avoid-c-arrays)
    std::copy_n(items_.get(), std::exchange(size_, size), larger.get());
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

// A piece keeps the start of its stretch of the path when it is split.
struct Piece {
  uint64_t via;                       // its bits
  const RecentPaths::Stretch* known;  // of a triangle that need not be split
  uint32_t next_on_path;
  uint32_t next_to_read;  // in the same block, and later in the same group
  bool down;
  bool is_unread;  // one of the given arcs, whose number `via` holds as a triangle's up arc

  // The rest is set once all are split.
  bool starts_at_peak;  // its first vertex is the lower end of no edge of the path
  uint32_t position;    // in the path
  uint32_t index;       // of its edge in the group
  Vertex other;         // the upper end of its edge
  Vertex first_vertex;
};

// A triangle, and the pieces from `first` up to `end` that have come of it.
struct Split {
  uint64_t key;
  uint32_t first;
  uint32_t end;
};

class Unpacking {
 public:
  Unpacking(const Stored& stored, const StoredGraph& graph, Steps steps, Path& path)
      : store_(*stored.costs),
        graph_(graph),
        has_ids_(steps == Steps::kWhole),
        path_(path),
        recent_(store_.copies().memo<RecentPaths>(graph.header.edge_count)),
        vias_(stored, graph.header.has_arcs()),
        cursors_{GraphCursor(graph), GraphCursor(graph), GraphCursor(graph), GraphCursor(graph)} {}

  void run(VertexPair ends, std::span<const DirectedArc> arcs) {
    split_all(arcs);
    list_steps();
    read_edges();
    connect(ends);
    if (recent_ != nullptr) remember(ends.target);
    if (may_have_cycle(path_)) remove_cycles(path_, has_ids_ ? cursors_[0].id(ends.target) : ends.target);
  }

 private:
  // The pieces that are to be read in one block, or in one group of the graph.
  struct Batch {
    uint32_t number;
    uint32_t first;
  };

  uint32_t first_piece() const { return count_ == 0 ? kEnd : 0; }
  uint64_t most_steps() const {
    return std::min<uint64_t>(uint64_t{graph_.header.vertex_slots} * 4 + 100'000, kEnd / 2);
  }
  uint64_t stretch_key(Via triangle) const { return triangle.bits() << 2 | (has_ids_ ? 2 : 1); }

  void make_room(size_t pieces) {
    room_ = pieces;
    pieces_.resize(pieces);
    splits_.resize(2 * pieces);
    found_.resize(pieces + 1);
    ready_.resize(pieces);
  }

  void split_all(std::span<const DirectedArc> arcs) {
    make_room(arcs.size() + 1000);
    for (const DirectedArc& arc : arcs) {
      Piece& piece = pieces_[count_];
      piece.via = Via::triangle(arc.block, 0, arc.arc).bits();
      piece.next_on_path = count_ + 1 == arcs.size() ? kEnd : count_ + 1;
      piece.down = arc.down;
      piece.is_unread = true;
      wait_for(arc.block, count_++);
      vias_.prefetch(arc);
    }
    while (!waiting_.empty()) {
      const Batch highest = waiting_.back();
      waiting_.pop_back();
      split_block(highest);
    }
    vias_.release();
  }

  void wait_for(uint32_t block, uint32_t number) {
    auto entry = waiting_.end();
    while (entry != waiting_.begin() && entry[-1].number >= block) --entry;
    if (entry == waiting_.end() || entry->number != block) entry = waiting_.insert(entry, {block, kEnd});
    pieces_[number].next_to_read = std::exchange(entry->first, number);
  }

  [[gnu::always_inline]] void set_via(uint32_t number, Via via) {
    pieces_[number].via = via.bits();
    found_[found_count_] = number;
    found_count_ += via.is_triangle() ? 1 : 0;
    if (recent_ != nullptr) recent_->prefetch(stretch_key(via));
  }

  // Each triangle that was found is copied, or split in this block or in another.
  void settle_found(uint32_t block) {
    for (size_t i = 0; i < found_count_; ++i) {
      Piece& piece = pieces_[found_[i]];
      const Via via(piece.via);
      piece.known = recent_ != nullptr ? recent_->find(stretch_key(via)) : nullptr;
      if (piece.known != nullptr) {
        prefetch_within(std::as_bytes(recent_->steps_of(*piece.known)), 0, kMostPrefetched);
      } else if (via.block() == block) {
        ready_[ready_count_++] = found_[i];
        vias_.prefetch(via.up_arc(), false);
      } else {
        wait_for(via.block(), found_[i]);
        vias_.prefetch_halves(via);
      }
    }
    found_count_ = 0;
  }

  [[gnu::always_inline]] void split(uint32_t first) {
    check_interrupts_at(count_);
    if (count_ == room_) [[unlikely]] {
      store_.require(count_ < most_steps(), "A shortcut contains itself.");
      make_room(2 * room_);
    }
    const uint32_t second = count_++;
    const Via triangle(pieces_[first].via);
    splits_[split_count_++] = {stretch_key(triangle), first, pieces_[first].next_on_path};
    pieces_[second].next_on_path = std::exchange(pieces_[first].next_on_path, second);
    pieces_[second].down = pieces_[second].is_unread = false;
    pieces_[first].down = true;
    set_via(first, vias_.of(triangle.down_arc(), true));
    set_via(second, vias_.of(triangle.up_arc(), false));
  }

  // In rounds, so that the reads of one round overlap.
  void split_block(Batch block) {
    vias_.open(block.number);
    for (uint32_t next = block.first; next != kEnd;) {
      const uint32_t number = std::exchange(next, pieces_[next].next_to_read);
      Piece& piece = pieces_[number];
      std::exchange(piece.is_unread, false) ? set_via(number, vias_.of(Via(piece.via).up_arc(), piece.down))
                                            : split(number);
    }
    for (settle_found(block.number); ready_count_ > 0; settle_found(block.number)) {
      for (size_t i = 0; i < ready_count_; ++i) split(ready_[i]);
      ready_count_ = 0;
    }
  }

  // Two groups may share a place here, and then get more batches than they need.
  uint16_t& last_batch_of(uint32_t group) { return last_batches_[group % last_batches_.size()]; }
  GraphCursor& cursor_of(size_t batch) { return cursors_[batch % cursors_.size()]; }

  void list_steps() {
    groups_.resize(count_ + 1);
    groups_[0] = {kEnd, kEnd};
    uint64_t length = 0;
    bool was_down = false;
    for (uint32_t number = first_piece(); number != kEnd; number = pieces_[number].next_on_path) {
      Piece& piece = pieces_[number];
      const Via via(piece.via);
      piece.position = static_cast<uint32_t>(length);
      if (via.is_triangle()) {
        length += piece.known->count;
        was_down = false;
      } else if (!via.is_nothing()) {
        ++length;
        piece.starts_at_peak = !std::exchange(was_down, piece.down) && piece.down;
        const uint32_t group = graph_.header.group_of(via.lower());
        uint32_t batch = last_batch_of(group);
        if (groups_[batch].number != group) {
          groups_[batch = group_count_++] = {group, kEnd};
          graph_.store->prefetch_address(chunk_key(graph_.header.shape_key(group)));
          graph_.costs->prefetch_address(chunk_key(graph_.header.costs_key(group)));
        }
        last_batch_of(group) = static_cast<uint16_t>(batch);
        piece.next_to_read = std::exchange(groups_[batch].first, number);
      }
    }
    store_.require(length < most_steps(), "A shortcut contains itself.");
    path_.resize(length + 1);  // the last takes the id of the end, and a caller may add a row for it
  }

  // Each group is announced, opened and read, a few groups apart.
  void read_edges() {
    constexpr size_t kFromAnnounced = 6;
    constexpr size_t kFromOpened = 2;
    for (size_t at = 0; at < group_count_ + kFromAnnounced; ++at) {
      check_interrupts_at(at + 1);
      if (at < group_count_) announce_group(groups_[at]);
      if (const size_t batch = at - (kFromAnnounced - kFromOpened); batch < group_count_) open_group(batch);
      if (const size_t batch = at - kFromAnnounced; batch < group_count_) read_group(batch);
    }
    path_.pop_back();
    for (const uint32_t number : unnamed_)
      path_[pieces_[number].position].from = cursors_[0].id(pieces_[number].other);
  }

  void announce_group(Batch group) {
    const GraphHeader& header = graph_.header;
    const uint32_t place = Via(pieces_[group.first].via).lower() % header.group_size();
    graph_.store->prefetch(chunk_key(header.shape_key(group.number)), place * sizeof(uint32_t), 1);
    graph_.costs->prefetch(chunk_key(header.costs_key(group.number)), 0, 1);
  }

  void open_group(size_t batch) {
    GraphCursor& cursor = cursor_of(batch);
    for (uint32_t number = groups_[batch].first; number != kEnd; number = pieces_[number].next_to_read) {
      const Via via(pieces_[number].via);
      pieces_[number].index = cursor.locate(via.lower(), via.slot());
      if (has_ids_) cursor.prefetch_id(via.lower());
    }
  }

  void read_group(size_t batch) {
    GraphCursor& cursor = cursor_of(batch);
    for (uint32_t number = groups_[batch].first; number != kEnd; number = pieces_[number].next_to_read) {
      Piece& piece = pieces_[number];
      const Vertex lower = Via(piece.via).lower();
      const size_t down = piece.down ? 1 : 0;
      const HalfEdge half = cursor.located_half_edge(lower, piece.index);
      piece.other = half.other;
      path_[piece.position].edge = half.edge;
      path_[piece.position].cost = std::array<Cost, 2>{half.out, half.in}[down];
      if (!has_ids_) continue;
      path_[piece.position + down].from = cursor.id(lower);
      if (piece.starts_at_peak) name_peak(number);
    }
  }

  void name_peak(uint32_t number) {
    const Vertex peak = pieces_[number].other;
    const GraphHeader& header = graph_.header;
    GraphCursor& near = cursor_of(last_batch_of(header.group_of(peak)));
    if (near.open_group() == header.group_of(peak)) {
      path_[pieces_[number].position].from = near.id(peak);
      return;
    }
    unnamed_.push_back(number);
    graph_.store->prefetch(chunk_key(header.shape_key(header.group_of(peak))),
                           header.ids_offset() + peak % header.group_size() * sizeof(VertexId), 1);
  }

  // Fills in the known stretches, and checks that each piece starts where the last one ended.
  void connect(VertexPair ends) {
    Vertex at = ends.source;
    for (uint32_t number = first_piece(); number != kEnd; number = pieces_[number].next_on_path) {
      Piece& piece = pieces_[number];
      const Via via(piece.via);
      piece.first_vertex = at;
      if (via.is_nothing()) continue;
      VertexPair joined{};
      if (via.is_triangle()) {
        std::ranges::copy(recent_->steps_of(*piece.known), &path_[piece.position]);
        joined = piece.known->ends;
        splits_[split_count_++] = {piece.known->key, number, piece.next_on_path};  // to be known for longer
      } else {
        const std::array both{via.lower(), piece.other};
        joined = {both[piece.down ? 1 : 0], both[piece.down ? 0 : 1]};
        if (!has_ids_) path_[piece.position].from = at;
      }
      store_.require(std::exchange(at, joined.target) == joined.source, "A shortcut's edges do not connect.");
    }
    store_.require(at == ends.target, "A shortcut ends at the wrong vertex.");
  }

  void remember(Vertex target) {
    const std::optional<uint32_t> start = split_count_ == 0 ? std::nullopt : recent_->add(path_);
    for (size_t i = split_count_; start && i-- > 0;) {
      const Piece& first = pieces_[splits_[i].first];
      const Piece* end = splits_[i].end == kEnd ? nullptr : &pieces_[splits_[i].end];
      const auto count =
          static_cast<uint32_t>((end != nullptr ? end->position : path_.size()) - first.position);
      if (count < RecentPaths::kFewestSteps) continue;
      recent_->remember({splits_[i].key,
                         *start + first.position,
                         count,
                         {first.first_vertex, end != nullptr ? end->first_vertex : target}});
    }
  }

  ChunkStore& store_;
  const StoredGraph& graph_;
  bool has_ids_;
  Path& path_;
  RecentPaths* recent_;  // null in a short statement

  ViaReader vias_;
  Scratch<Piece> pieces_;
  uint32_t count_ = 0;
  size_t room_ = 0;
  Scratch<Split> splits_;
  size_t split_count_ = 0;
  Scratch<uint32_t> found_;  // the triangles of this round
  size_t found_count_ = 0;
  Scratch<uint32_t> ready_;  // those to be split in the next
  size_t ready_count_ = 0;
  boost::container::small_vector<Batch, 128> waiting_;  // by block

  std::array<GraphCursor, 4> cursors_;
  Scratch<Batch> groups_;
  uint32_t group_count_ = 0;
  std::array<uint16_t, 512> last_batches_{};
  boost::container::small_vector<uint32_t, 128> unnamed_;
};

}  // namespace

void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Steps steps, Path& path) {
  path.clear();
  Unpacking(stored, graph, steps, path).run(ends, arcs);
}

}  // namespace roadnet::hierarchy
