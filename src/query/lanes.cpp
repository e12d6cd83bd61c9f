#include "query/lanes.h"

namespace roadnet {

Lanes::Lanes(const StoredGraph& roads, const TurnGraph* turns, RoadShapes& shapes, Atlas atlas)
    : roads_(roads), shapes_(shapes), junctions_(roads), atlas_(std::move(atlas)) {
  if (turns == nullptr) return;
  states_.emplace(*turns);
  ids_.emplace(turns->states);
}

// A track shows where the traveller went, however reluctantly.
Travel Lanes::in_costs(Travel travel) const {
  travel.cost = roads_.weighing().cost_of(travel.cost);
  return travel;
}

LaneNumber Lanes::number_of(const Travel& travel) {
  LaneNumber& number = atlas_.numbers[travel.state.id()];
  if (number == kNoVertex) {
    number = static_cast<LaneNumber>(atlas_.lanes.size());
    atlas_.lanes.push_back({{in_costs(travel)}, kNoVertex});
  }
  return number;
}

LaneNumber Lanes::number_of(Vertex state) {
  LaneNumber& number = atlas_.numbers[state];
  if (number == kNoVertex) {
    number = static_cast<LaneNumber>(atlas_.lanes.size());
    atlas_.lanes.push_back({{in_costs(junctions_.travel_of(State::of(ids_->id(state))))}, state});
  }
  return number;
}

const Lane& Lanes::operator[](LaneNumber number) {
  Lane& lane = atlas_.lanes[number].lane;
  if (lane.length < 0) {
    const RoadShapes::Shape shape = shapes_.shape(lane.edge());
    lane.length = shape.length;
    lane.is_against_line = shape.is_drawn_backwards != lane.travel.state.backwards;
    lane.is_forward = shape.starts_at_source && !lane.travel.state.backwards;
    lane.end = lane.is_against_line ? shape.first : shape.last;
  }
  return lane;
}

void Lanes::add_lanes_from(Vertex tail, EdgeId edge) {
  for (const Travel& travel : junctions_.exits(tail)) {
    if (travel.edge != edge) continue;
    if (states_)
      states_->for_each_history(travel.state,
                                [&](Vertex state) { atlas_.edge_lanes.push_back(number_of(state)); });
    else
      atlas_.edge_lanes.push_back(number_of(travel));
  }
}

std::span<const LaneNumber> Lanes::along(EdgeId edge, VertexId source) {
  Vertex& number = atlas_.edge_numbers[edge];
  if (number == kNoVertex) {
    number = static_cast<Vertex>(atlas_.edges.size());
    const auto first = static_cast<uint32_t>(atlas_.edge_lanes.size());
    if (const std::optional<StoredEdge> stored = find_edge(roads_, edge, source)) {
      add_lanes_from(stored->source, edge);
      if (stored->target != stored->source) add_lanes_from(stored->target, edge);
    }
    atlas_.edges.push_back({first, static_cast<uint32_t>(atlas_.edge_lanes.size()) - first});
  }
  return std::span(atlas_.edge_lanes).subspan(atlas_.edges[number].first, atlas_.edges[number].count);
}

std::span<const Lanes::Turn> Lanes::turns_from(LaneNumber lane) {
  if (atlas_.lanes[lane].turns.first == UINT32_MAX) {
    const auto first = static_cast<uint32_t>(atlas_.turns.size());
    const Travel arrival = atlas_.lanes[lane].lane.travel;
    const auto add = [&](LaneNumber into, Cost with_edge) {
      const Travel& exit = atlas_.lanes[into].lane.travel;
      atlas_.turns.push_back({into, is_u_turn(arrival.into_head(), exit.out_of_tail()),
                              std::max(roads_.weighing().cost_of(with_edge) - exit.cost, 0.0)});
    };
    if (states_) {
      states_->states().for_each_edge(atlas_.lanes[lane].state, [&](const HalfEdge& half, uint32_t) {
        if (half.out < kInfinity) add(number_of(half.other), half.out);
      });
    } else {
      for (const Travel& exit : junctions_.exits(arrival.head)) add(number_of(exit), exit.cost);
    }
    atlas_.lanes[lane].turns = {first, static_cast<uint32_t>(atlas_.turns.size()) - first};
  }
  return std::span(atlas_.turns).subspan(atlas_.lanes[lane].turns.first, atlas_.lanes[lane].turns.count);
}

}  // namespace roadnet
