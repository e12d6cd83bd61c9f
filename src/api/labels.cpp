#include "api/entry.h"
#include "index/labels/inspect.h"
#include "index/labels/type.h"
#include "pg/network/lifecycle.h"
#include "pg/network/reader.h"
#include "pg/network/writer.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {

ROADNET_FUNCTION(build_labels) {
  const labels::Options options{arguments.option<labels::Scheme>(1, "scheme"),
                                arguments.positive(2, "fragment_size", kDefaultLabelOptions.pocket_size),
                                arguments.positive(3, "k", kDefaultLabelOptions.k)};
  const std::optional<int64_t> max_bytes = arguments.id(4);
  if (max_bytes) pg::require_non_negative(static_cast<double>(*max_bytes), "max_bytes");
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "build_labels"));
  if (build_labels(writer, options, max_bytes)) writer.mark_current();
  return kVoid;
}

ROADNET_FUNCTION(labels) {
  const auto reader = pg::Reader::open(arguments.network());
  Network& network = reader->network();
  network.require_no_turns("labels");
  const labels::Stored& stored = network.require<labels::Stored>();
  pg::Rows rows(arguments);
  const Vertex vertex = reader->find(arguments.id(1));
  if (vertex == kNoVertex) return pg::Rows::done();
  pg::Sequence sequence;
  const auto cost_of = [&](Cost weight) { return network.weighing().cost_of(weight); };
  for (const labels::Entry& entry :
       labels::entries_of(stored, network.require<hierarchy::Stored>(), network.graph(), vertex)) {
    rows.add({sequence.next(), entry.kind, entry.hub, cost_of(entry.to_hub), cost_of(entry.from_hub)});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
