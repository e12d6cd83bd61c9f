#pragma once

#include "index/table.h"
#include "pg/network/reader.h"
#include "pg/runtime/arguments.h"
#include "query/router.h"

namespace roadnet::api {

inline Method method_argument(const pg::Arguments& arguments, int place) {
  return parse_method(arguments.word(place, kAutoMethod));
}

// A router for the arguments `method` and, after it, `avoid_edges`.
inline Router router_for(Network& network, const pg::Arguments& arguments, int method_place, Wanted wanted) {
  std::vector<EdgeId> avoided;
  for (const std::optional<EdgeId>& edge : arguments.ids(method_place + 1)) {
    if (edge) avoided.push_back(*edge);
  }
  if (!avoided.empty()) pg::warn_of_missing_edges(network, avoided);
  return {network, method_argument(arguments, method_place), wanted, std::move(avoided)};
}

inline std::vector<VertexPair> paired(std::span<const Vertex> sources, std::span<const Vertex> targets) {
  std::vector<VertexPair> pairs(targets.size());
  for (size_t i = 0; i < pairs.size(); ++i) pairs[i] = {sources[i], targets[i]};
  return pairs;
}

inline void require_same_length(const char* first, size_t first_length, const char* second,
                                size_t second_length, const char* hint) {
  if (first_length == second_length) return;
  throw Error(sqlstate::kArrayShape,
              concat(first, " has ", first_length, first_length == 1 ? " element and " : " elements and ",
                     second, " has ", second_length),
              hint);
}

inline std::vector<VertexPair> batch_pairs(pg::Reader& reader, const pg::IdList& starts,
                                           const pg::IdList& ends) {
  require_same_length("start_vids", starts.size(), "end_vids", ends.size(),
                      "A batch pairs them by position. For all combinations, use roadnet.shortest_path.");
  const auto [sources, targets] = reader.find_both(starts, ends);
  return paired(sources, targets);
}

}  // namespace roadnet::api
