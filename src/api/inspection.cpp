#include "api/entry.h"
#include "graph/components.h"
#include "index/hierarchy/ordering.h"
#include "pg/catalog/vertex_points.h"
#include "pg/network/reader.h"
#include "pg/network/status.h"
#include "pg/runtime/disk.h"
#include "pg/runtime/geometry_values.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {

ROADNET_FUNCTION(list_networks) {
  pg::Rows rows(arguments);
  for (const pg::NetworkReport& report : pg::report_networks()) {
    const pg::Definition& definition = report.definition;
    const auto column = [&](pg::Role role) -> pg::Value {
      const bool is_varied = (role == pg::Role::kCost || role == pg::Role::kReverseCost) &&
                             std::ranges::any_of(definition.variations, &pg::Variation::has_own_costs);
      if (!definition.has(role) || is_varied) return std::nullopt;
      return pg::column_name(definition.edges, definition.column(role));
    };
    const GraphHeader graph = report.graph.value_or(GraphHeader{});
    const auto count = [&](uint64_t value) {
      return report.graph ? pg::Value(static_cast<int64_t>(value)) : std::nullopt;
    };
    rows.add({definition.name, pg::Value::of(ObjectIdGetDatum(definition.edges)), count(graph.vertex_count),
              count(graph.edge_count), report.is_current, report.refresh_due,
              word_for(definition.maintenance), definition.directed, report.bytes, column(pg::Role::kId),
              column(pg::Role::kSource), column(pg::Role::kTarget), column(pg::Role::kCost),
              column(pg::Role::kReverseCost), column(pg::Role::kGeometry),
              definition.closed_from < kInfinity ? pg::Value(definition.closed_from) : std::nullopt});
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(list_turns) {
  pg::Rows rows(arguments);
  for (const pg::NetworkReport& report : pg::report_networks()) {
    const pg::Definition& definition = report.definition;
    if (!definition.has_turns()) continue;
    rows.add({definition.name,
              pg::Value::of(ObjectIdGetDatum(definition.turns), definition.turns == InvalidOid),
              std::optional<int64_t>(report.rule_count), definition.u_turn_cost});
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(list_indexes) {
  pg::Rows rows(arguments);
  for (const pg::NetworkReport& report : pg::report_networks()) {
    for (const pg::IndexReport& index : report.indexes) {
      rows.add(
          {report.definition.name, std::string(index.name), index.options, index.bytes, index.is_current});
    }
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(free_space) { return Int64GetDatum(pg::free_bytes_for_tables()); }

ROADNET_FUNCTION(verify) {
  pg::Rows rows(arguments);
  for (const Problem& problem : pg::verify_network(std::string(arguments.network()))) {
    rows.add({problem.index, problem.description});
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(vertices) {
  const auto reader = pg::Reader::open(arguments.network());
  const StoredGraph& graph = reader->network().roads();
  if (reader->network().turns() != nullptr && pg::is_first_in_statement(kComponentsTopic)) {
    pg::notice("components take no account of turns",
               "roadnet.diagnose shows the edges that turn rules cut off.");
  }
  std::vector<uint32_t> components = strong_components(graph);
  pg::Rows rows(arguments);
  const auto add_once = [&](Vertex vertex, VertexId id, pg::Value point) {
    const uint32_t component = vertex == kNoVertex ? 0 : std::exchange(components[vertex], 0);
    if (component != 0) rows.add({id, int64_t{component}, point});
  };
  if (reader->definition().has(pg::Role::kGeometry)) {
    pg::for_each_vertex_point(reader->edges(), [&](VertexId id, Point place, int32_t srid) {
      const Datum point = pg::make_geometry({&place, 1}, srid);
      add_once(graph.find(id), id, pg::Value::of(point));
      pfree(DatumGetPointer(point));
    });
  }
  GraphCursor cursor(graph);
  for (Vertex vertex = 0; vertex < components.size(); ++vertex)
    add_once(vertex, cursor.id(vertex), std::nullopt);
  return pg::Rows::done();
}

ROADNET_FUNCTION(shortcuts) {
  const auto reader = pg::Reader::open(arguments.network());
  Network& network = reader->network();
  network.require_no_turns("shortcuts");
  pg::Rows rows(arguments);
  hierarchy_type_of(network.stores()).for_each_shortcut(network, [&](const Shortcut& shortcut) {
    rows.add({shortcut.source, shortcut.target, network.weighing().cost_of(shortcut.cost), shortcut.edge,
              shortcut.via});
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
