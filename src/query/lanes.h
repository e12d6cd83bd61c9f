// The roads around a track, with their lengths, read as they are needed. A lane is an open direction of an
// edge, and with turns one of its states, so any chain of lanes is a legal path.
#pragma once

#include "geo/places.h"
#include "geo/polyline.h"
#include "graph/id_map.h"
#include "turns/turn_graph.h"

namespace roadnet {

// The lines of the edges.
class RoadShapes {
 public:
  struct Shape {
    double length;  // NaN if the edge has no line
    bool is_drawn_backwards;
    bool starts_at_source;  // of its row
    Point first;            // as drawn, and as the ruler takes it
    Point last;
  };
  // Is given an edge and its source, and returns how far off a line may be and still matter.
  using NearVisitor = std::function<double(EdgeId, VertexId, const Polyline::Nearest&)>;

  virtual ~RoadShapes() = default;
  virtual Shape shape(const StoredEdge& edge) = 0;
  // Of a fix of the track, by its number. A line may come twice.
  virtual void for_each_near(uint32_t fix, double reach, const NearVisitor& visit) = 0;
  virtual Polyline::Nearest nearest(EdgeId edge, Point point) = 0;
};

using LaneNumber = uint32_t;

struct Lane {
  Travel travel;
  double length = -1;  // NaN if the edge has no line
  bool is_against_line = false;
  bool is_forward = false;  // from the source of its row to the target
  Point end{};

  StoredEdge edge() const { return {travel.edge, travel.state.tail, travel.head, travel.cost, kInfinity}; }
  // From a fraction of the line as it is drawn to one of the lane, or back.
  double turned(double fraction) const { return is_against_line ? 1 - fraction : fraction; }
};

class Lanes {
 public:
  struct Turn {
    LaneNumber into;
    bool is_u_turn;
    Cost cost;
  };

  // All that has been read. It holds no chunk, so it can serve the next track under the same snapshot.
  struct Atlas {
    struct Range {
      uint32_t first = UINT32_MAX;
      uint32_t count = 0;
    };
    struct Entry {
      Lane lane;
      Vertex state;  // kNoVertex without turns
      Range turns{};
    };

    std::vector<Entry> lanes;
    IdMap numbers;  // by the state's vertex, or without turns by its id
    std::vector<Turn> turns;
    IdMap edge_numbers;
    std::vector<Range> edges;  // among edge_lanes
    std::vector<LaneNumber> edge_lanes;
  };

  // `turns` is null if the network has none.
  Lanes(const StoredGraph& roads, const TurnGraph* turns, RoadShapes& shapes, Atlas atlas);
  Atlas take_atlas() { return std::move(atlas_); }

  RoadShapes& shapes() { return shapes_; }
  size_t size() const { return atlas_.lanes.size(); }
  // Each result is valid until the next call of `along` or `turns_from`.
  const Lane& operator[](LaneNumber number);
  std::span<const LaneNumber> along(EdgeId edge, VertexId source);
  std::span<const Turn> turns_from(LaneNumber lane);

 private:
  Travel in_costs(Travel travel) const;
  LaneNumber number_of(const Travel& travel);
  LaneNumber number_of(Vertex state);
  void add_lanes_from(Vertex tail, EdgeId edge);

  const StoredGraph& roads_;
  RoadShapes& shapes_;
  Junctions junctions_;
  std::optional<StateMap> states_;
  std::optional<GraphCursor> ids_;  // of states, while the other cursor lists their arcs
  Atlas atlas_;
};

}  // namespace roadnet
