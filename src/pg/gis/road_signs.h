#pragma once

#include <unordered_map>

#include "pg/catalog/definition.h"
#include "query/maneuvers.h"

namespace roadnet::pg {

// Reads names, classes and roundabouts from the edge table, with the caller's rights.
class RoadSigns {
 public:
  // Without `name_column` it takes the column `name`, if there is one that the caller may read.
  RoadSigns(const Definition& definition, const std::optional<std::string>& name_column);

  void load(std::span<const EdgeId> ids);
  const RoadSign& of(EdgeId id) { return signs_[id]; }

 private:
  std::string query_;
  Oid id_type_;
  std::unordered_map<EdgeId, RoadSign> signs_;
};

}  // namespace roadnet::pg
