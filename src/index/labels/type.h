#pragma once

#include <optional>

#include "index/index_type.h"
#include "index/labels/format.h"

namespace roadnet {

inline constexpr Method kLabelsMethod = "labels";

template <>
struct Words<labels::Scheme> {
  static constexpr std::array kAll{"auto", "gl", "dl", "ndl"};
};

inline constexpr labels::Options kDefaultLabelOptions{labels::Scheme::kAuto, 128, 16};

// Without `max_bytes`, a named scheme may take any space, and auto a default budget. True if it had to store
// the graph anew from the edge table, for want of a fresh hierarchy.
bool build_labels(WritableNetwork& stores, labels::Options options, std::optional<uint64_t> max_bytes);

const IndexType& labels_type();

}  // namespace roadnet
