// Routes and areas by a query's own conditions, penalties and times, on the network's stored graph.
#pragma once

#include "graph/guided_search.h"
#include "query/legs.h"
#include "query/slowdown.h"

namespace roadnet {

// What a query says of one row.
struct RowTerms {
  bool is_open = false;
  VertexId source = 0;
  Cost penalty = 0;
  double spend = 0;
  std::array<const Slowdown*, 2> slowdowns{};  // from the source, and back to it
};

// The result is valid until the next call.
using TermsOfRow = std::function<const RowTerms&(EdgeId)>;

// Whether the network has a current hierarchy that can guide these searches. They work without one too.
bool has_estimates(Network& network);

// It holds chunks: keep it for one call.
class ConditionalRouter : ArcTerms {
 public:
  // `clock` is the time of departure, in seconds after the start of a Monday, if there is one.
  ConditionalRouter(Network& network, TermsOfRow terms, std::optional<double> clock,
                    GuidedSearch::Limits limits);

  bool is_usable(const StoredEdge& edge) { return terms_(edge.id).is_open; }
  std::optional<Leg> leg(const Stop& from, const Stop& to);
  // Between vertices of the roads; empty if there is none.
  Path path(Vertex source, Vertex target);
  // As entered_edges. Their costs, and those of the origins' edges, become what the query makes them.
  std::vector<EnteredEdge> entered(std::span<Stop> origins, Direction direction, Cost max_cost);
  // Whether it was closed rows, and not max_cost, that kept those to a small part of the network.
  bool is_shut_in(std::span<const Stop> origins, std::span<const EnteredEdge> entered, Cost max_cost) const;

 private:
  std::vector<EnteredEdge> entered_weights(std::span<Stop> origins, Direction direction, Cost max_cost);
  // With the turn before it.
  Charge after_turn(Cost turn, Charge rest) const;
  // In a timed search, the reluctance of a weight, free of what was rounded off its cost.
  double spend_of(Cost weight) const;
  // Along part of an edge, as that is seen from its `source`.
  Charge along(const StoredEdge& edge, double from, double to, Cost elapsed);
  Charge travel(EdgeId edge, Vertex tail, bool backwards, Cost edge_cost, double share, Cost elapsed);
  void weigh(StoredEdge& edge, Cost at_source, Cost at_target);

  bool is_open(Vertex tail, const HalfEdge& half) override;
  Charge charge(Vertex tail, const HalfEdge& half, Cost elapsed) override;
  Charge last_charge(size_t end, Cost own_cost, Cost elapsed) override;

  Network& network_;
  Weighing weighing_;
  TermsOfRow terms_;
  double clock_;
  GuidedSearch::Limits limits_;
  GraphCursor roads_;
  std::optional<StateMap> states_;
  Passages passages_;
  std::vector<Passage> entries_;
  bool has_met_closure_ = false;
};

}  // namespace roadnet
