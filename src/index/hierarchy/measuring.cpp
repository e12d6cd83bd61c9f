// A cell's route goes up the source's walk to the row where the two meet, and down the target's. Few rows
// ever are such a meeting, and their routes share most shortcuts, so each row and each shortcut is measured
// once, when it is first needed.
#include "index/hierarchy/measuring.h"

#include "base/monitor.h"
#include "index/hierarchy/matrix.h"
#include "index/hierarchy/target_tile.h"
#include "index/hierarchy/unpack.h"

namespace roadnet::hierarchy {
namespace {

constexpr double kUnknown = -1;

class ArcMeasures {
 public:
  ArcMeasures(const Stored& stored, const StoredGraph& graph, const Measures& measures)
      : cursor_(graph), vias_(stored, graph.header.has_arcs()), measures_(measures), numbers_(graph) {}

  // The edges of a new arc are measured together, as they lie near each other.
  double of(DirectedArc arc) {
    const auto add = [&](const ArcMeaning& meaning, uint32_t first, uint32_t second) {
      const auto* step = std::get_if<PathStep>(&meaning);
      if (step != nullptr) edges_.push_back(step->edge);
      parts_.push_back({step != nullptr, std::holds_alternative<ArcHalves>(meaning), first, second});
    };
    const uint32_t number = numbers_.of(
        key_of(arc), [&](ArcKey key) { return meaning_of(arc_of(key)); }, add);
    if (parts_.empty()) return known_[number];
    of_edges_.resize(edges_.size());
    measures_.of_edges(edges_, of_edges_);
    auto next = of_edges_.begin();
    for (const Part& part : parts_)
      known_.push_back(part.is_edge      ? *next++
                       : part.has_halves ? known_[part.first] + known_[part.second]
                                         : 0);
    parts_.clear();
    edges_.clear();
    return known_[number];
  }

 private:
  // An arc that has a number, and no measure yet.
  struct Part {
    bool is_edge;
    bool has_halves;
    uint32_t first;
    uint32_t second;
  };

  // A step has only its edge.
  ArcMeaning meaning_of(DirectedArc arc) {
    vias_.open(arc.block);
    const Via via = vias_.of(arc.arc, arc.down);
    if (via.is_triangle()) return halves_of(via);
    if (via.is_nothing()) return std::monostate();
    return PathStep{0, cursor_.link(via.lower(), via.slot()).edge, 0};
  }

  GraphCursor cursor_;
  ViaReader vias_;
  const Measures& measures_;
  ArcNumbers numbers_;
  std::vector<double> known_;
  std::vector<Part> parts_;
  std::vector<EdgeId> edges_;
  std::vector<double> of_edges_;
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
