// A profile turns a way's tags into a speed for each direction. It never opens what may be illegal: whatever
// is closed at some times, or to through traffic, is closed. docs/profiles.md states the rules for users.
#pragma once

#include <string_view>

#include "profile/access.h"
#include "profile/mode.h"
#include "profile/speed_table.h"
#include "profile/tags.h"

namespace roadnet {

// Tags that are added to an edge, so that its own row is enough to cost it again.
// The length of the whole way, which a ferry's `duration` is for; 0 if it is not known.
inline constexpr std::string_view kWayLengthTag = "roadnet:way_length_m";
// The profiles for which a road for local traffic is open, because no through route can use it.
inline constexpr std::string_view kLocalAccessTag = "roadnet:local_access";

// 0 where that direction is closed.
struct Speeds {
  double forward_kmh = 0;
  double backward_kmh = 0;

  bool is_open() const { return forward_kmh > 0 || backward_kmh > 0; }
};

// The cost of an edge: -1 if it is closed.
inline double travel_seconds(double length_m, double kmh) { return kmh > 0 ? length_m * 3.6 / kmh : -1; }

class Profile {
 public:
  explicit Profile(Mode mode) : mode_(mode), table_(default_speeds(mode)) {}

  Mode mode() const { return mode_; }
  const SpeedTable& table() const { return table_; }
  // Adds or changes an entry of the table. Throws if it is not a tag with a speed.
  void set_speed(std::string_view tag, double kmh);

  // The length serves a ferry's `duration`, unless kWayLengthTag gives another.
  Speeds speeds(const Tags& way, double way_length_m) const;
  // The same for someone who has business on the way.
  Speeds local_speeds(const Tags& way, double way_length_m) const;

 private:
  Speeds speeds_with(const Tags& way, double way_length_m, Access least) const;
  const double* entry(std::string_view key, std::string_view value) const;
  bool is_meant_for_mode(const Tags& way, bool is_carried) const;
  double road_speed(const Tags& way, double class_kmh, Heading heading) const;
  double speed_cap(const Tags& way) const;

  Mode mode_;
  SpeedTable table_;
};

}  // namespace roadnet
