// OpenStreetMap's tags as other programs store them in a table.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "profile/tags.h"

namespace roadnet {

// A shapefile keeps only so many characters of a column's name.
inline constexpr size_t kShapefileNameLength = 10;

// The key that a column of this name holds, if it is one that bears on routes.
std::optional<std::string> key_of_column(std::string_view column);

// The text of an hstore, which is also the form of ogr2ogr's other_tags. False if it is cut short or
// malformed.
bool read_hstore(std::string_view text, Tags& tags);

// Whether a value of `highway` or `fclass` is one of OpenStreetMap's. Other maps have columns of those names.
bool is_osm_class(std::string_view value);

// The `fclass` of Geofabrik's shapefiles.
void read_feature_class(std::string_view feature_class, Tags& tags);

// Whether a small ring of this class of road is likely to be a roundabout.
bool has_roundabouts(std::string_view highway);

// OSMnx writes the values of the ways that it merged as a Python list. Any other text is a list of one.
std::vector<std::string> listed_values(std::string_view text);

}  // namespace roadnet
