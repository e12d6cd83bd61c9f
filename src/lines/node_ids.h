#pragma once

#include <string>
#include <unordered_map>

#include "base/types.h"
#include "lines/line_set.h"

namespace roadnet {

// A file's own ids of nodes, of any type, as junctions.
class NodeIds {
 public:
  // An empty id is a node of its own each time.
  Junction junction(std::string_view id);

  size_t size() const { return numbers_.size(); }
  size_t missing() const { return missing_; }
  // The id itself if all are whole numbers, and otherwise a count from 1.
  VertexId vertex(Junction junction) const {
    return are_numbers_ ? numbers_[junction] : VertexId{junction} + 1;
  }

 private:
  std::unordered_map<std::string, Junction> junctions_;
  std::vector<VertexId> numbers_;
  size_t missing_ = 0;
  bool are_numbers_ = true;
};

// Whether the junctions at the lines' ends look like all the topology there is: each lies in one place, no
// end lies part-way along another line, and most ends that meet have one id. A few faults are allowed for.
bool junctions_fit_geometry(const LineSet& lines, size_t junctions);

}  // namespace roadnet
