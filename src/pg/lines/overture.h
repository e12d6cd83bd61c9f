// Overture's transportation segments, put into OpenStreetMap's terms so that the same profiles serve them.
#pragma once

#include "lines/node_ids.h"
#include "lines/segment_turns.h"
#include "pg/lines/json.h"

namespace roadnet::pg {

struct OvertureSegment {
  // Those of the columns that hold JSON, in the order of the members below.
  static constexpr std::array kJsonColumns{
      "connectors", "access_restrictions", "speed_limits",          "road_surface",
      "road_flags", "subclass_rules",      "prohibited_transitions"};

  // A stretch with no connector in it, along which no rule begins or ends.
  struct Span {
    Shape shape;
    Junction source;
    Junction target;
    Tags tags;
  };

  std::vector<Span> spans(const Shape& shape, Ruler ruler, NodeIds& nodes) const;
  // Those that bind the mode at any time.
  std::vector<Transition> transitions(Mode mode, NodeIds& nodes) const;

  std::string_view id, subtype, road_class, subclass;
  Json connectors, access, speed_limits, surfaces, flags, subclasses, prohibited;
};

}  // namespace roadnet::pg
