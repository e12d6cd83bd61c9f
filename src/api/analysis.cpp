#include "api/direction.h"
#include "api/entry.h"
#include "api/routing_arguments.h"
#include "graph/id_map.h"
#include "pg/catalog/edge_ends.h"
#include "pg/network/reader.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/rows.h"
#include "pg/runtime/workspace.h"
#include "query/accessibility.h"
#include "query/catchments.h"
#include "query/edge_flows.h"

namespace roadnet::api {
namespace {

constexpr const char* kCollectTogether =
    "They are paired by position. Collect them in one query, with array_agg.";

size_t analysis_memory() { return 4 * pg::maintenance_workspace().bytes; }

// Hands rows of non-null numbers over in batches.
template <class Row>
class PackedRows {
 public:
  explicit PackedRows(pg::Rows& rows) : rows_(rows) {}

  void add(const Row& row) {
    batch_.push_back(row);
    if (batch_.size() == kBatchRows) flush();
  }
  void flush() {
    rows_.add_packed(batch_);
    batch_.clear();
  }

 private:
  static constexpr size_t kBatchRows = 512;

  pg::Rows& rows_;
  std::vector<Row> batch_;
};

// One for each of the `count` elements of the argument `partner`. A NULL array means 1 each, and a NULL
// element 0.
std::vector<double> quantities(const pg::Arguments& arguments, int place, const char* name,
                               const char* partner, size_t count) {
  std::vector<double> all(count, 1);
  if (arguments.is_null(place)) return all;
  const std::vector<std::optional<Datum>> elements = arguments.elements(place);
  require_same_length(partner, count, name, elements.size(), kCollectTogether);
  double total = 0;
  for (size_t i = 0; i < count; ++i) {
    all[i] = elements[i] ? DatumGetFloat8(*elements[i]) : 0;
    total += all[i];
    if (all[i] >= 0 && total < kInfinity) continue;
    throw Error(sqlstate::kInvalidParameter,
                concat("invalid value for element ", i + 1, " of ", name, ": ", all[i]),
                "Use numbers that are 0 or more and have a finite sum. NULL counts as 0.");
  }
  return all;
}

Reach reach_of(const pg::Arguments& arguments) {
  const Cost max_cost =
      pg::require_non_negative(DatumGetFloat8(arguments.required(3, "max_cost")), "max_cost");
  const Reach reach{max_cost, arguments.option<Decay>(4, "decay"),
                    arguments.non_negative(5, "decay_cost", max_cost)};
  if (reach.decay == Decay::kNone && !arguments.is_null(5)) {
    throw Error(sqlstate::kInvalidParameter, "decay_cost has no effect without a decay",
                "Pass decay => 'linear' or 'exponential', or leave decay_cost out.");
  }
  if (reach.decay != Decay::kNone && reach.scale == kInfinity) {
    throw Error(sqlstate::kInvalidParameter,
                concat("decay \"", word_for(reach.decay), "\" needs a finite cost"),
                "Pass a finite decay_cost. If that is NULL, max_cost takes its place.");
  }
  return reach;
}

// In a table that several modes share, many vertices are on none of this network's roads.
std::vector<Vertex> find_on_roads(pg::Reader& reader, const pg::IdList& ids) {
  std::vector<Vertex> vertices = reader.find_all(ids);
  GraphCursor cursor(reader.network().roads());
  for (const Vertex vertex : vertices) {
    check_interrupts();
    if (vertex == kNoVertex) continue;
    bool is_open = false;
    cursor.for_each_edge(
        vertex, [&](const HalfEdge& half, uint32_t) { is_open |= std::min(half.out, half.in) < kInfinity; });
    if (is_open) continue;
    if (pg::is_first_in_statement("closed vertex"))
      pg::warning(concat("vertex ", cursor.id(vertex), " has only closed edges, so it serves no other"),
                  "Take vertices from the ends of the edges that roadnet.snap finds.");
    break;
  }
  return vertices;
}

std::vector<Demand> demands_of(pg::Reader& reader, const pg::Arguments& arguments) {
  const pg::IdList starts = arguments.ids(1);
  const pg::IdList ends = arguments.ids(2);
  require_same_length("start_vids", starts.size(), "end_vids", ends.size(), kCollectTogether);
  const std::vector<double> amounts = quantities(arguments, 3, "amounts", "start_vids", starts.size());
  const auto [sources, targets] = reader.find_both(starts, ends);
  std::vector<Demand> demands(amounts.size());
  for (size_t i = 0; i < demands.size(); ++i) demands[i] = {{sources[i], targets[i]}, amounts[i]};
  return demands;
}

// Makes each flow count from its edge's source. Returns for which it could: in a network that is out of date,
// an edge may have gone or moved.
std::vector<bool> count_from_sources(pg::Reader& reader, std::vector<EdgeFlow>& flows) {
  std::vector<EdgeId> ids(flows.size());
  IdMap places(flows.size());
  for (Vertex place = 0; place < flows.size(); ++place) places[ids[place] = flows[place].edge] = place;
  std::vector<bool> found(flows.size());
  pg::for_each_edge_ends(reader.edges(), ids, [&](EdgeId edge, VertexId source, VertexId target) {
    const Vertex place = places.find(edge);
    if (place == kNoVertex || (flows[place].from != source && flows[place].from != target)) return;
    EdgeFlow& flow = flows[place];
    if (flow.from != source) flow = {edge, source, flow.against, flow.along};
    found[place] = true;
  });
  return found;
}

}  // namespace

ROADNET_FUNCTION(catchments) {
  struct Row {
    VertexId node;
    VertexId facility;
    Cost cost;
  };
  const auto reader = pg::Reader::open(arguments.network());
  const Cost max_cost = arguments.non_negative(2, "max_cost", kInfinity);
  const Direction direction = arguments.is_null(3) ? Direction::kBackward : direction_of(arguments);
  const pg::IdList facilities = arguments.distinct_ids(1);
  const pg::ProgressNotices progress(reader->definition().name);
  pg::Rows rows(arguments);
  if (max_cost == kInfinity) rows.keep_in_memory(reader->network().roads().header.vertex_count);
  PackedRows<Row> packed(rows);
  catchments(reader->network(), find_on_roads(*reader, facilities), direction, max_cost, analysis_memory(),
             [&](VertexId node, size_t facility, Cost cost) {
               packed.add({node, facilities[facility].value_or(0), cost});
             });
  packed.flush();
  return pg::Rows::done();
}

ROADNET_FUNCTION(accessibility) {
  struct Row {
    VertexId node;
    double score;
  };
  const auto reader = pg::Reader::open(arguments.network());
  const Reach reach = reach_of(arguments);
  const pg::IdList ids = arguments.ids(1);
  const std::vector<double> weights = quantities(arguments, 2, "weights", "target_vids", ids.size());
  std::vector<WeightedTarget> targets;
  for (const Vertex vertex : find_on_roads(*reader, ids))
    targets.push_back({vertex, weights[targets.size()]});
  const pg::ProgressNotices progress(reader->definition().name);
  pg::Rows rows(arguments);
  rows.keep_in_memory(reader->network().roads().header.vertex_count);
  PackedRows<Row> packed(rows);
  accessibility(reader->network(), std::move(targets), reach, analysis_memory(),
                [&](VertexId node, double score) {
                  packed.add({node, score});
                });
  packed.flush();
  return pg::Rows::done();
}

ROADNET_FUNCTION(edge_flows) {
  const auto reader = pg::Reader::open(arguments.network());
  const pg::ProgressNotices progress(reader->definition().name);
  auto [flows, stranded] = edge_flows(reader->network(), demands_of(*reader, arguments), analysis_memory());
  if (stranded > 0 && pg::is_first_in_statement("stranded")) {
    pg::warning(
        concat("an amount of ", stranded, " has no route, and is left out"),
        "roadnet.distance is NULL for those pairs, and roadnet.diagnose shows islands and one-way traps.");
  }
  const std::vector<bool> found = count_from_sources(*reader, flows);
  pg::Rows rows(arguments);
  for (size_t i = 0; i < flows.size(); ++i) {
    const EdgeFlow& flow = flows[i];
    found[i] ? rows.add({flow.edge, flow.along, flow.against})
             : rows.add({flow.edge, std::nullopt, std::nullopt});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
