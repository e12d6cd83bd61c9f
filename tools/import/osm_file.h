#pragma once

#include <functional>
#include <osmium/osm.hpp>
#include <osmium/osm/entity_bits.hpp>
#include <string>

#include "import/progress.h"

namespace roadnet::import {

using Kinds = osmium::osm_entity_bits::type;
using Visitor = std::function<void(const osmium::OSMObject&)>;

// A PBF is read faster without its objects' versions.
enum class Versions : uint8_t { kNotNeeded, kNeeded };

// Throws unless this is a file that can be read twice, of a known format.
void check_file(const std::string& path);

// Visits deleted objects too, which are not visible(). Throws if the file is damaged or incomplete.
void read_objects(const std::string& path, Kinds kinds, Versions versions, Progress& progress,
                  const Visitor& visit);

[[noreturn]] void throw_no_map(const std::string& path, const std::string& detail = {});
[[noreturn]] void throw_changes_or_history(const std::string& path);

}  // namespace roadnet::import
