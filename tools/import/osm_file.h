#pragma once

#include <functional>
#include <osmium/osm.hpp>
#include <osmium/osm/entity_bits.hpp>
#include <string>

#include "import/progress.h"

namespace roadnet::import {

// Throws unless this is a file that can be read twice, of a known format.
void check_file(const std::string& path);

// Throws if the file is damaged.
void read_objects(const std::string& path, osmium::osm_entity_bits::type kinds, Progress& progress,
                  const std::function<void(const osmium::OSMObject&)>& visit);

}  // namespace roadnet::import
