// A cell's route goes up the source's walk to the row where the two meet, and down the target's. Few rows
// ever are such a meeting, and their routes share most shortcuts, so each row and each shortcut is measured
// once, when it is first needed.
#include "index/hierarchy/measuring.h"

#include "base/monitor.h"
#include "graph/id_map.h"
#include "index/hierarchy/matrix.h"
#include "index/hierarchy/target_tile.h"
#include "index/hierarchy/unpack.h"

namespace roadnet::hierarchy {
namespace {

constexpr double kUnknown = -1;

class ArcMeasures {
 public:
  ArcMeasures(const Stored& stored, const StoredGraph& graph, const Measures& measures)
      : store_(*stored.store), graph_(graph), cursor_(graph), vias_(store_, graph), measures_(measures) {}

  double of(DirectedArc arc) {
    if (const double known = find(arc); known != kUnknown) return known;
    for (push(arc); !stack_.empty();) {
      const auto [top, via] = stack_.back();
      if (!via.is_triangle()) {
        settle(top,
               via.is_nothing() ? 0 : measures_.of_edge(cursor_.half_edge(via.lower(), via.slot()).edge));
        continue;
      }
      const DirectedArc down{via.block(), via.down_arc(), true};
      const DirectedArc up{via.block(), via.up_arc(), false};
      const double first = find(down);
      const double second = first == kUnknown ? kUnknown : find(up);
      second == kUnknown ? push(first == kUnknown ? down : up) : settle(top, first + second);
    }
    return find(arc);
  }

 private:
  static int64_t key_of(DirectedArc arc) {
    return (int64_t{arc.block} << 32 | arc.arc) * 2 + (arc.down ? 1 : 0);
  }

  double find(DirectedArc arc) {
    const Vertex number = numbers_.find(key_of(arc));
    return number == kNoVertex ? kUnknown : known_[number];
  }

  void push(DirectedArc arc) {
    check_interrupts_at(known_.size() + stack_.size());
    store_.require(stack_.size() < uint64_t{graph_.header.vertex_slots} * 2 + 1000,
                   "A shortcut contains itself.");
    vias_.open(arc.block);
    stack_.emplace_back(arc, vias_.of(arc.arc, arc.down));
  }

  void settle(DirectedArc arc, double measure) {
    numbers_[key_of(arc)] = static_cast<Vertex>(known_.size());
    known_.push_back(measure);
    stack_.pop_back();
  }

  ChunkStore& store_;
  const StoredGraph& graph_;
  GraphCursor cursor_;
  ViaReader vias_;
  const Measures& measures_;
  IdMap numbers_;
  std::vector<double> known_;
  std::vector<std::pair<DirectedArc, Via>> stack_;
};

// The walks of one direction, kept as trees whose rows are measured when they are first asked for.
class WalkTrees {
 public:
  WalkTrees(const Stored& stored, Direction direction, ArcMeasures& arcs, const Measures& measures)
      : walk_(stored, direction), direction_(direction), arcs_(arcs), measures_(measures) {}

  void clear() {
    firsts_.clear();
    arrivals_.clear();
    known_.clear();
  }

  std::span<const AncestorDistances> add(std::vector<Endpoint>& endpoints) {
    walk_.run(endpoints);
    firsts_.push_back(arrivals_.size());
    walk_.trace_all(arrivals_);
    known_.resize(arrivals_.size(), kUnknown);
    found_.clear();
    for (const Walk::Visit& visit : walk_.visits())
      found_.push_back({visit.ref, walk_.front(visit).first(visit.node.rows)});
    return found_;
  }

  double measure(size_t walk, uint32_t row, size_t list) {
    const size_t first = firsts_[walk];
    if (known_[first + row] != kUnknown) return known_[first + row];
    uint32_t at = row;
    for (chain_.clear(); known_[first + at] == kUnknown && arrivals_[first + at].from != RowArrival::kStart;
         at = arrivals_[first + at].from)
      chain_.push_back(at);
    if (known_[first + at] == kUnknown)
      known_[first + at] = measures_.of_endpoint(direction_, list, arrivals_[first + at].vertex);
    std::ranges::reverse(chain_);
    for (const uint32_t next : chain_)
      known_[first + next] =
          known_[first + arrivals_[first + next].from] + arcs_.of(arrivals_[first + next].arc);
    return known_[first + row];
  }

 private:
  Walk walk_;
  Direction direction_;
  ArcMeasures& arcs_;
  const Measures& measures_;
  std::vector<size_t> firsts_;  // of each walk's rows
  std::vector<RowArrival> arrivals_;
  std::vector<double> known_;
  std::vector<uint32_t> chain_;
  std::vector<AncestorDistances> found_;
};

}  // namespace

void measured_matrix(const Stored& stored, const StoredGraph& graph, const EndpointLists& sources,
                     const EndpointLists& targets, const Measures& measures, const MeasuredRowSink& sink) {
  ArcMeasures arcs(stored, graph, measures);
  WalkTrees up(stored, Direction::kForward, arcs, measures);
  WalkTrees down(stored, Direction::kBackward, arcs, measures);
  const AncestorSource ancestors = [&](std::vector<Endpoint>& endpoints, Direction direction) {
    return (direction == Direction::kForward ? up : down).add(endpoints);
  };
  std::vector<Meeting> meetings;
  fill_by_tiles(
      sources.size(), targets.size(), 1, true,
      [&](size_t first, size_t end) {
        down.clear();
        return TargetTile(ancestors, targets, first, end);
      },
      [&](TargetTile& tile, const MatrixPart& part) {
        for (size_t source = part.first_source; source < part.end_source; ++source) {
          const std::span<Cost> costs = part.costs(source);
          up.clear();
          tile.fill_row(ancestors, sources[source], costs, meetings);
          for (size_t i = 0; i < costs.size(); ++i) {
            part.measures(source)[i] =
                costs[i] == kInfinity
                    ? 0
                    : up.measure(meetings[i].source_walk, meetings[i].row, source) +
                          down.measure(meetings[i].target_walk, meetings[i].row, part.first_target + i);
          }
        }
      },
      sink);
}

}  // namespace roadnet::hierarchy
