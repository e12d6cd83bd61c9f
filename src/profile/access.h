// Who may use a way, pass a node or make a turn.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "profile/mode.h"
#include "profile/tags.h"

namespace roadnet {

// From the most restricted. kLocal is for those with business there, and kDismount for a cyclist on foot.
enum class Access : uint8_t { kNo, kLocal, kDismount, kYes };

// What the tags allow at all times. The narrowest kind of traffic that has a tag decides. `by_default` says
// whether this class of way is meant for the mode: if not, only a tag that names the mode opens it.
Access tagged_access(const Tags& tags, Mode mode, std::optional<Heading> heading, bool by_default);

bool stops_at(const Tags& node, Mode mode);

// The values of a restriction relation, such as "no_left_turn", that bind the mode at any time.
std::vector<std::string_view> restrictions_for(const Tags& relation, Mode mode);

}  // namespace roadnet
