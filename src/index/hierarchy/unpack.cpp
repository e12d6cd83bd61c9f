// Unpacking in path order would wait for memory at every step and return to each chunk many times. Instead
// the path is a linked list whose pieces are split a chunk at a time, from the top of the tree down, and the
// memory of each piece is requested as soon as it is known.
#include "index/hierarchy/unpack.h"

#include "base/monitor.h"
#include "graph/search.h"

namespace roadnet::hierarchy {
namespace {

constexpr uint32_t kEnd = UINT32_MAX;
constexpr uint32_t kViasPerChunk = kChunkBytes / sizeof(Via);

struct Piece {
  Via via;  // once it is known to be no triangle
  uint32_t arc;
  uint32_t next_on_path;
  uint32_t next_in_chunk;
  bool down;
};

class Unpacking {
 public:
  Unpacking(const Stored& stored, const StoredGraph& graph)
      : store_(*stored.store), graph_(graph), vias_(store_, graph) {
    pieces_.reserve(2048);
    waiting_.reserve(128);
    ready_.reserve(256);
  }

  void split_all(std::span<const DirectedArc> arcs) {
    for (const DirectedArc& arc : arcs) {
      const auto number = static_cast<uint32_t>(pieces_.size());
      pieces_.push_back({Via(), arc.arc, number + 1 == arcs.size() ? kEnd : number + 1, kEnd, arc.down});
      schedule(number, arc.block);
    }
    while (!waiting_.empty()) {
      const Waiting highest = waiting_.back();
      waiting_.pop_back();
      current_chunk_ = highest.chunk;
      const auto block = static_cast<uint32_t>(highest.chunk >> 32);
      vias_.open(block);
      ready_.clear();
      for (uint32_t number = highest.first; number != kEnd; number = pieces_[number].next_in_chunk) {
        ready_.push_back(number);
      }
      for (size_t i = 0; i < ready_.size(); ++i)
        split(ready_[i]);  // NOLINT(modernize-loop-convert): it grows
    }
    vias_.release();
  }

  // A run is the consecutive edges in one group of the graph. Each is opened a few runs before it is read.
  void read_edges(VertexPair ends, Path& path) {
    constexpr uint32_t kRunsAhead = 2;
    const std::vector<Step> steps = list_steps();
    std::array cursors{GraphCursor(graph_), GraphCursor(graph_), GraphCursor(graph_), GraphCursor(graph_)};
    const auto cursor_of = [&](const Step& step) -> GraphCursor& {
      return cursors[step.run % cursors.size()];
    };
    std::vector<std::pair<size_t, Vertex>> unnamed;
    path.resize(steps.size());
    Vertex at = ends.source;
    for (size_t i = 0, ahead = 0; i < steps.size(); ++i) {
      check_interrupts_at(i);
      const Step& step = steps[i];
      for (; ahead < steps.size() && steps[ahead].run <= step.run + kRunsAhead; ++ahead)
        cursor_of(steps[ahead]).prefetch_half_edge(steps[ahead].lower, steps[ahead].slot);
      const HalfEdge half = cursor_of(step).half_edge(step.lower, step.slot);
      store_.require(at == (step.down ? half.other : step.lower), "A shortcut's edges do not connect.");
      path[i] = {0, half.edge, step.down ? half.in : half.out};
      const auto is_beside = [&](const Step& near) {
        return near.lower / kGroupVertices == at / kGroupVertices;
      };
      if (is_beside(step) || (i > 0 && is_beside(steps[i - 1]))) {
        path[i].from = cursor_of(is_beside(step) ? step : steps[i - 1]).id(at);
      } else {
        unnamed.emplace_back(i, at);
        prefetch_blob(*graph_.store, group_key(at / kGroupVertices),
                      kGroupIdsOffset + at % kGroupVertices * sizeof(VertexId), 1);
      }
      at = step.down ? step.lower : half.other;
    }
    store_.require(at == ends.target, "A shortcut ends at the wrong vertex.");
    for (const auto& [i, vertex] : unnamed) path[i].from = cursors[0].id(vertex);
  }

 private:
  struct Waiting {
    uint64_t chunk;  // block, then part
    uint32_t first;
  };

  struct Step {
    Vertex lower;
    uint32_t slot;
    uint32_t run;
    bool down;
  };

  std::vector<Step> list_steps() const {
    std::vector<Step> steps;
    steps.reserve(pieces_.size());
    uint32_t run = 0;
    uint32_t group = UINT32_MAX;
    for (uint32_t number = pieces_.empty() ? kEnd : 0; number != kEnd;
         number = pieces_[number].next_on_path) {
      const Piece& piece = pieces_[number];
      if (piece.via.is_nothing()) continue;
      const Vertex lower = piece.via.lower();
      run += std::exchange(group, lower / kGroupVertices) != lower / kGroupVertices ? 1 : 0;
      steps.push_back({lower, piece.via.slot(), run, piece.down});
    }
    return steps;
  }

  void schedule(uint32_t number, uint32_t block) {
    const uint32_t arc = vias_.index(pieces_[number].arc, pieces_[number].down);
    const uint64_t chunk = uint64_t{block} << 32 | arc / kViasPerChunk;
    if (chunk == current_chunk_) {
      vias_.prefetch(arc);
      ready_.push_back(number);
      return;
    }
    auto entry = waiting_.end();
    while (entry != waiting_.begin() && entry[-1].chunk >= chunk) --entry;
    if (entry == waiting_.end() || entry->chunk != chunk) entry = waiting_.insert(entry, {chunk, kEnd});
    pieces_[number].next_in_chunk = std::exchange(entry->first, number);
    prefetch_blob(store_, up_vias_key(block), arc * sizeof(Via), sizeof(Via));
  }

  void split(uint32_t number) {
    Piece& piece = pieces_[number];
    const Via via = vias_.of(piece.arc, piece.down);
    if (!via.is_triangle()) {
      piece.via = via;
      const uint32_t group = via.lower() / kGroupVertices;
      if (std::exchange(last_group_, group) != group)
        prefetch_blob(*graph_.store, group_key(group), 0, kGroupEdgesOffset);
      return;
    }
    const auto second = static_cast<uint32_t>(pieces_.size());
    check_interrupts_at(second);
    store_.require(second < uint64_t{graph_.header.vertex_slots} * 4 + 100'000,
                   "A shortcut contains itself.");
    const uint32_t after = piece.next_on_path;
    piece = {Via(), via.down_arc(), second, kEnd, true};
    pieces_.push_back({Via(), via.up_arc(), after, kEnd, false});
    schedule(number, via.block());
    schedule(second, via.block());
  }

  ChunkStore& store_;
  const StoredGraph& graph_;
  ViaReader vias_;
  std::vector<Piece> pieces_;
  std::vector<Waiting> waiting_;  // by chunk
  std::vector<uint32_t> ready_;   // pieces of the current chunk
  uint64_t current_chunk_ = UINT64_MAX;
  uint32_t last_group_ = UINT32_MAX;
};

}  // namespace

void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Path& path) {
  path.clear();
  Unpacking unpacking(stored, graph);
  unpacking.split_all(arcs);
  unpacking.read_edges(ends, path);
  remove_cycles(path, GraphCursor(graph).id(ends.target));
}

}  // namespace roadnet::hierarchy
