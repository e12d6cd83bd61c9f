#include "api/entry.h"
#include "api/routing_arguments.h"
#include "index/fragments/inspect.h"
#include "index/fragments/query.h"
#include "index/fragments/type.h"
#include "pg/gis/outlines.h"
#include "pg/network/lifecycle.h"
#include "pg/network/reader.h"
#include "pg/network/writer.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {
namespace {

// Fragments and sets are shown as counted from 1.
int32_t shown(uint32_t number) { return static_cast<int32_t>(number + 1); }

struct FragmentsCall {
  explicit FragmentsCall(const pg::Arguments& arguments)
      : reader(pg::Reader::open(arguments.network())),
        stored(reader->network().require<fragments::Stored>()),
        rows(arguments) {}

  std::shared_ptr<pg::Reader> reader;
  const fragments::Stored& stored;
  pg::Rows rows;
};

}  // namespace

ROADNET_FUNCTION(build_fragments) {
  const fragments::Options options{arguments.positive(1, "fragment_size", 0),
                                   arguments.option<fragments::Pruning>(2, "pruning"),
                                   arguments.positive(3, "hops", 0)};
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "build_fragments"));
  build_fragments(writer, options);
  return kVoid;
}

ROADNET_FUNCTION(fragments) {
  FragmentsCall call(arguments);
  std::vector<std::array<int64_t, 3>> counts;
  Grouped<EdgeId> edges;
  for (uint32_t number = 0; number < call.stored.header.fragment_count; ++number) {
    check_interrupts();
    const LocalGraph graph = fragments::Fragment::read(call.stored, number).graph;
    counts.push_back(
        {graph.size(), std::ssize(graph.edges), fragments::Matrix::read(call.stored, number).size()});
    for (const LocalEdge& edge : graph.edges) edges.values.push_back(edge.id);
    edges.end_list();
  }
  pg::for_each_outline(*call.reader, std::move(edges), [&](uint32_t number, const pg::Value& outline) {
    call.rows.add({shown(number), counts[number][0], counts[number][1], counts[number][2], outline});
  });
  return pg::Rows::done();
}

ROADNET_FUNCTION(boundary_distances) {
  FragmentsCall call(arguments);
  call.reader->network().require_no_turns("boundary distances");
  for (uint32_t number = 0; number < call.stored.header.fragment_count; ++number) {
    const std::vector<VertexId> ids = fragments::Fragment::read(call.stored, number).graph.ids;
    const fragments::Matrix matrix = fragments::Matrix::read(call.stored, number);
    call.stored.store->require(matrix.size() <= ids.size(), "A matrix does not match its fragment.");
    for (size_t cell = 0; cell < matrix.costs.size(); ++cell) {
      const size_t from = cell / matrix.size();
      const size_t to = cell % matrix.size();
      if (from != to && matrix.costs[cell] < kInfinity)
        call.rows.add({shown(number), ids[from], ids[to],
                       call.reader->network().weighing().cost_of(matrix.costs[cell])});
    }
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(boundary_sets) {
  FragmentsCall call(arguments);
  call.reader->network().require_no_turns("boundary sets");
  const fragments::Sketch sketch = fragments::read_sketch(call.stored);
  GraphCursor cursor(call.reader->network().graph());
  for (uint32_t set = 0; set < sketch.sets.size(); ++set) {
    for (const uint32_t number : sketch.members[set]) {
      call.rows.add({shown(set), shown(sketch.sets[set].first_fragment),
                     shown(sketch.sets[set].second_fragment), cursor.id(sketch.boundary[number])});
    }
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(bsdm) {
  FragmentsCall call(arguments);
  call.reader->network().require_no_turns("boundary sets");
  if (call.reader->network().weighing().has_reluctance()) {
    throw Error(sqlstate::kNotSupported,
                concat("network \"", call.reader->definition().name,
                       "\" has reluctance, so its BSDM does not bound costs"),
                "To look at one, use a network or variant without reluctance.",
                "It bounds their sums with the reluctance.");
  }
  const fragments::Header& header = call.stored.header;
  require_bounds(call.reader->definition().name, header, fragments::Pruning::kBsdm);
  BlobReader least(*call.stored.store, fragments::least_key(Direction::kForward));
  BlobReader greatest(*call.stored.store, fragments::kGreatestKey);
  for (uint32_t from = 0; from < header.set_count; ++from) {
    for (uint32_t to = 0; to < header.set_count; ++to) {
      call.rows.add({shown(from), shown(to), fragments::bsdm_cell(least, header, from, to),
                     fragments::bsdm_cell(greatest, header, from, to)});
    }
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(simulate_batch) {
  FragmentsCall call(arguments);
  call.reader->network().require_no_turns("batches");
  fragments::Query query(call.stored, fragments::Pruning::kNone, {});
  const fragments::BatchPlan usual = query.usual_plan();
  const fragments::BatchPlan plan{arguments.positive(3, "queue_size", usual.queue_size),
                                  arguments.positive(4, "cache_size", usual.cache_size),
                                  arguments.boolean(5, usual.is_ordered)};
  if (plan.queue_size > usual.queue_size || plan.cache_size > usual.cache_size) {
    throw Error(sqlstate::kInvalidParameter, "cannot simulate a larger queue or cache than a batch has",
                concat("Use a queue_size of at most ", usual.queue_size, " and a cache_size of at most ",
                       usual.cache_size, "."));
  }
  Cost total = 0;
  query.paths(batch_pairs(*call.reader, arguments.ids(1), arguments.ids(2)), plan,
              [&](size_t, const Path& path) {
                for (const PathStep& step : path)
                  total += call.reader->network().weighing().cost_of(step.cost);
              });
  call.rows.add({total, static_cast<int64_t>(query.counters().fragments_read),
                 static_cast<int64_t>(query.end_fragments_read())});
  return pg::Rows::done();
}

}  // namespace roadnet::api
