#pragma once

#include "import/osm_file.h"

namespace roadnet::import {

// Parses the text that `next_piece` returns until that is empty. `path` is for messages.
void read_xml(const std::string& path, const std::function<std::string()>& next_piece, Kinds kinds,
              const Visitor& visit);

}  // namespace roadnet::import
