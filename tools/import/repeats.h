// Objects that a file has more than once.
//
// Extracts that were joined repeat what lies on their border, and Overpass repeats objects without their
// tags. That is harmless. Copies that differ come from history, or from maps of two dates. The newest would
// not do there, as the newer map does not say which of the older one's roads are gone.
#pragma once

#include <limits>
#include <osmium/index/nwr_array.hpp>

#include "import/osm_file.h"

namespace roadnet::import {

// Most files have each kind's ids ascending, and so need no search for repeats.
class IdOrder {
 public:
  IdOrder() { std::ranges::fill(last_, std::numeric_limits<osmium::object_id_type>::min()); }

  void note(const osmium::OSMObject& object) {
    is_ascending_ = is_ascending_ && last_(object.type()) < object.id();
    last_(object.type()) = object.id();
  }
  bool is_ascending() const { return is_ascending_; }

 private:
  osmium::nwr_array<osmium::object_id_type> last_;
  bool is_ascending_ = true;
};

// Reads the file again, and throws if two copies of an object that matters differ.
void require_repeats_alike(const std::string& path, Kinds kinds, Progress& progress,
                           const std::function<bool(const osmium::OSMObject&)>& matters);

}  // namespace roadnet::import
