// A* for a query that closes arcs or makes them dearer than the graph has them.
#pragma once

#include <deque>
#include <unordered_map>

#include "graph/dijkstra.h"
#include "graph/id_map.h"

namespace roadnet {

// The least cost from a vertex to the ends of a search, by the graph's own costs.
class Estimate {
 public:
  virtual ~Estimate() = default;
  virtual Cost from(Vertex vertex) = 0;
};

// What a step really costs, and what it spends of a budget.
struct Charge {
  Cost cost;
  double spend = 0;
};

// A query's own terms. No charge is below the graph's cost, and starting later never arrives earlier.
class ArcTerms {
 public:
  virtual ~ArcTerms() = default;

  // Whether it can be travelled at some time. `half` is as `tail` sees it.
  virtual bool is_open(Vertex tail, const HalfEdge& half) = 0;
  virtual Charge charge(Vertex tail, const HalfEdge& half, Cost elapsed) = 0;
  // In place of the cost of one of the ends.
  virtual Charge last_charge(size_t end, Cost own_cost, Cost elapsed) = 0;
};

class GuidedSearch {
 public:
  struct Limits {
    double budget = kInfinity;
    uint64_t memory = UINT64_MAX;
    // Charges depend on the time, and spend their reluctance. A lighter route may then come too late.
    bool is_timed_with_reluctance = false;
  };
  struct Found {
    Cost cost;
    size_t start;  // in the order in which they were given
    size_t end;
    Cost last_cost;  // of the end
  };

  // Without an estimate it is Dijkstra's search.
  GuidedSearch(const StoredGraph& graph, Direction direction, ArcTerms& terms, Estimate* estimate,
               Limits limits);

  void start_at(Vertex vertex, Charge charge);
  // Only forward. Nothing unless there is a route that costs less than `bound`.
  std::optional<Found> run_to(Endpoints ends, Cost bound = kInfinity);
  // Appends the path of what was found.
  void path(Path& path);
  // Visits the vertices within a cost, the nearest first, and with reluctance others as Dijkstra's
  // settle_within.
  void run_within(Cost max_cost, const std::function<void(Vertex, Cost)>& visit);
  SearchCounters counters() const { return counters_; }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  // A path. Until it is charged, its last step has the graph's cost and spends nothing.
  struct Label {
    Cost cost;
    double spent;
    Cost step;
    Vertex vertex;       // kNoVertex if it has come to an end
    uint32_t previous;   // kNone at a start
    uint32_t slot : 31;  // of its last arc, or else the number of its start or end
    uint32_t is_charged : 1;
    uint32_t state = 0;  // the number of its vertex's
  };
  struct State {
    Cost estimate = -1;              // until it is asked for
    double least_spent = kInfinity;  // by its settled labels
  };

  uint32_t state_of(Vertex vertex);
  bool is_beaten(const Label& label) const;
  void enqueue(uint32_t number, Cost estimate);
  void offer(Label label);
  void charge(Label& label);
  void prefetch_next();
  uint32_t settle_next(Cost max_cost);
  void expand(uint32_t number);
  bool is_cut_off();

  GraphCursor cursor_;
  GraphCursor probe_cursor_;
  Weighing weighing_;
  Direction direction_;
  ArcTerms& terms_;
  Estimate* estimate_;
  Limits limits_;
  IdMap pages_{256};  // where the states of each run of vertices start
  std::vector<State> states_;
  uint64_t vertices_reached_ = 0;
  std::vector<Label> labels_;
  std::unordered_multimap<uint32_t, uint32_t> settled_;  // labels by state, if it is timed with reluctance
  std::optional<Cost> max_cost_;                         // of run_within, with reluctance
  Cost horizon_ = 0;
  VertexQueue queue_;
  uint32_t start_count_ = 0;
  uint32_t found_ = kNone;
  IdMap probed_;
  std::deque<Vertex> to_probe_;
  bool is_probing_ = false;
  SearchCounters counters_;
};

// Avoids some edges, with an estimate for each set of ends.
class AvoidingSearch : public Search, ArcTerms {
 public:
  using MakeEstimate = std::function<std::unique_ptr<Estimate>(Endpoints ends)>;

  // `avoided` is sorted.
  AvoidingSearch(const StoredGraph& graph, std::span<const EdgeId> avoided, MakeEstimate make_estimate)
      : graph_(graph), avoided_(avoided), make_estimate_(std::move(make_estimate)), plain_(graph, avoided) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override;
  SearchCounters counters() const override { return counters_ + plain_.counters(); }

 private:
  bool is_open(Vertex /*tail*/, const HalfEdge& half) override {
    return !std::ranges::binary_search(avoided_, EdgeId{half.edge});
  }
  Charge charge(Vertex tail, const HalfEdge& half, Cost /*elapsed*/) override {
    return {is_open(tail, half) ? half.out : kInfinity};
  }
  Charge last_charge(size_t /*end*/, Cost own_cost, Cost /*elapsed*/) override { return {own_cost}; }

  const StoredGraph& graph_;
  std::span<const EdgeId> avoided_;
  MakeEstimate make_estimate_;
  std::vector<Endpoint> starts_;
  std::vector<Endpoint> ends_;
  std::unique_ptr<Estimate> estimate_;
  std::optional<GuidedSearch> search_;
  VertexPair joined_{};
  uint64_t work_from_starts_ = 0;
  DijkstraSearch plain_;
  SearchCounters counters_;
};

}  // namespace roadnet
