#include "query/centrality.h"

#include "api/entry.h"
#include "pg/network/reader.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/rows.h"
#include "pg/runtime/workspace.h"

namespace roadnet::api {
namespace {

Sampling sampling_of(const pg::Arguments& arguments) {
  // The default of 64 MB then gives a city all its lanes.
  const size_t memory = 4 * pg::maintenance_workspace().bytes;
  const auto samples =
      arguments.is_null(1) ? std::nullopt : std::optional<uint64_t>(arguments.positive(1, "samples", 1));
  return {samples, arguments.id(2).value_or(0), memory};
}

}  // namespace

ROADNET_FUNCTION(closeness) {
  const auto reader = pg::Reader::open(arguments.network());
  const pg::ProgressNotices progress(reader->definition().name);
  pg::Rows rows(arguments);
  closeness(reader->network(), sampling_of(arguments), [&](VertexId id, double mean, double harmonic) {
    rows.add({id, mean, harmonic});
  });
  return pg::Rows::done();
}

ROADNET_FUNCTION(betweenness) {
  const auto reader = pg::Reader::open(arguments.network());
  const pg::ProgressNotices progress(reader->definition().name);
  pg::Rows rows(arguments);
  betweenness(reader->network(), sampling_of(arguments), [&](VertexId id, double share) {
    rows.add({id, share});
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
