#pragma once

#include "index/fragments/format.h"
#include "index/index_type.h"

namespace roadnet {

inline constexpr Method kFragmentsMethod = "fragments";
inline constexpr Method kBsdmMethod = "bsdm";
inline constexpr Method kXhopMethod = "xhop";

template <>
struct Words<fragments::Pruning> {
  static constexpr std::array kAll{"auto", "none", "bsdm", "xhop", "both"};
};

// Options that are 0 or auto are chosen to suit the network.
void build_fragments(WritableNetwork& stores, fragments::Options options);

// Throws the error that says why not, unless the fragments have current bounds of that kind.
void require_bounds(const std::string& network, const fragments::Header& header, fragments::Pruning kind);

const IndexType& fragments_type();

}  // namespace roadnet
