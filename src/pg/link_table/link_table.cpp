#include "pg/link_table/link_table.h"

#include <cmath>
#include <map>

#include "graph/edge_list.h"
#include "pg/catalog/access.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/sources.h"
#include "pg/link_table/heap_rewrite.h"
#include "pg/network/lifecycle.h"
#include "pg/network/reader.h"
#include "pg/runtime/progress.h"

extern "C" {
#include <catalog/pg_am.h>
#include <catalog/pg_inherits.h>
#include <utils/geo_decls.h>
#include <utils/varlena.h>
}

namespace roadnet::pg {
namespace {

// The tables that hold the rows of `edges`: itself, and its partitions or children.
std::vector<Oid> heaps_of(Oid edges, LOCKMODE lock, const char* hint) {
  lock_relation(edges, lock);
  std::vector<Oid> heaps = oids_of(call([&] { return find_all_inheritors(edges, lock, nullptr); }));
  std::erase_if(heaps, [](Oid table) { return facts_of(table).kind == RELKIND_PARTITIONED_TABLE; });
  for (const Oid heap : heaps) {
    if (OpenRelation(heap, NoLock)->rd_tableam == GetHeapamTableAmRoutine()) continue;
    throw Error(sqlstate::kWrongObject, qualified_name(heap) + " has no heap pages of its own", hint);
  }
  return heaps;
}

// The rows of one heap, in the order in which they are read.
struct HeapRows {
  layout::LinkGraph links;
  std::vector<ItemPointerData> places;

  HeapRows(const Definition& definition, Oid heap, bool with_positions) {
    const OpenRelation relation(heap, NoLock);
    links.page_bytes = page_capacity(relation.get());
    EdgeDecoder decoder(definition);
    const int place = decoder.column_count();
    const std::string box =
        with_positions ? concat(", ", postgis_prefix(), "box(", geometry_sql(definition), ")") : "";
    VertexNumbering numbering(0);
    for_each_row(
        concat("SELECT ", decoder.select_list(), ", e.ctid", box, " FROM ONLY ", qualified_name(heap), " e"),
        {}, [&](SqlRow row) {
          const Edge edge = decoder.decode(row);
          const EdgeEnds ends = numbering.ends_of(edge);
          links.graph.edges.push_back({edge.id, ends.source, ends.target, edge.cost, edge.reverse_cost});
          places.push_back(*reinterpret_cast<ItemPointer>(DatumGetPointer(row[place])));
          links.bytes.resize(numbering.ids.size());
          links.bytes[ends.source] += row_bytes(relation.get(), places.back(), true);
          if (with_positions && !row.is_null(place + 1)) add_box(ends, *DatumGetBoxP(row[place + 1]));
        });
    links.graph.ids = std::move(numbering.ids);
    if (with_positions) links.positions.resize(links.graph.size());
  }

 private:
  // A vertex lies at the mean of its lines' centres, whichever way they are drawn.
  void add_box(EdgeEnds ends, const BOX& box) {
    const Point centre{(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
    if (!(std::abs(centre.x) + std::abs(centre.y) < 1e100)) return;
    links.positions.resize(links.bytes.size());
    lines_.resize(links.bytes.size());
    for (const Vertex end : {ends.source, ends.target}) {
      Point& mean = links.positions[end];
      const double share = 1.0 / ++lines_[end];
      mean = {mean.x + share * (centre.x - mean.x), mean.y + share * (centre.y - mean.y)};
    }
  }

  std::vector<uint32_t> lines_;
};

void cluster_heap(const Definition& definition, Oid heap, Layout layout) {
  Grouped<ItemPointerData> pages;
  {
    const RunAs owner(facts_of(heap).owner);
    const ActiveSnapshot latest(ActiveSnapshot::kLatest);
    const HeapRows rows(definition, heap,
                        definition.has(Role::kGeometry) && (is_spatial(layout) || layout == Layout::kAuto));
    const layout::Pages vertices = lay_out(
        rows.links, layout, [&](const std::string& why) { notice(qualified_name(heap) + " gets " + why); });
    const auto by_origin = Grouped<ItemPointerData>::of(rows.links.graph.size(), [&](auto&& add) {
      for (size_t row = 0; row < rows.places.size(); ++row)
        add(rows.links.graph.edges[row].source, rows.places[row]);
    });
    for (size_t page = 0; page < vertices.size(); ++page) {
      for (const Vertex vertex : vertices[page])
        pages.values.insert(pages.values.end(), by_origin[vertex].begin(), by_origin[vertex].end());
      pages.end_list();
    }
  }
  const RunAs owner(facts_of(heap).owner, RunAs::kKeepSettings);  // for the table's index expressions
  rewrite_heap(heap, pages);
}

Oid copy_table(Oid edges, const std::string& name) {
  const std::string table = call([&] {
    RangeVar* parts = makeRangeVarFromNameList(textToQualifiedNameList(cstring_to_text(name.c_str())));
    return quote_qualified_identifier(get_namespace_name(RangeVarGetCreationNamespace(parts)),
                                      parts->relname);
  });
  const RunAs caller(GetUserId(), RunAs::kKeepSettings);
  execute(concat("CREATE TABLE ", table, " (LIKE ", qualified_name(edges),
                 " INCLUDING INDEXES INCLUDING CONSTRAINTS INCLUDING STORAGE) USING heap"));
  execute(concat("INSERT INTO ", table, " TABLE ", qualified_name(edges)));
  return call(
      [&] { return DatumGetObjectId(DirectFunctionCall1(regclassin, CStringGetDatum(table.c_str()))); });
}

void index_ends(const Definition& definition, Oid table) {
  const RunAs owner(facts_of(table).owner);
  for (const Role role : {Role::kSource, Role::kTarget}) {
    const std::string column = column_name(definition.edges, definition.column(role));
    if (has_index_on(table, call([&] { return get_attnum(table, column.c_str()); }), BTREE_AM_OID)) continue;
    execute(concat("CREATE INDEX ON ", qualified_name(table), " (", quoted_name(column), ")"));
  }
}

}  // namespace

Oid cluster_links(const std::string& network, Layout layout, const std::optional<std::string>& copy_to) {
  const Definition definition =
      copy_to ? definition_to_read(network) : definition_to_change(network, "cluster_links");
  if (copy_to) {
    require_writable_transaction("cluster_links");
    lock_sources(definition);
    const ActiveSnapshot of_copy(ActiveSnapshot::kOfTransaction);
    require_edges_visible(definition);
  }
  if (is_spatial(layout) && !definition.has(Role::kGeometry)) {
    throw Error(
        sqlstate::kWrongState,
        concat("layout ", word_for(layout), " needs geometry, and network \"", network, "\" has none"),
        "Use 'auto', 'twpc_wgt', 'twpc_con' or 'topoc'.");
  }
  const ProgressNotices progress(network);
  const Oid table = copy_to ? copy_table(definition.edges, *copy_to) : definition.edges;
  const std::vector<Oid> heaps =
      heaps_of(table, AccessExclusiveLock, "Pass copy_to to write its rows into a new table.");
  for (const Oid heap : heaps) require_owner(heap, "table " + qualified_name(heap));
  for (const Oid heap : heaps) cluster_heap(definition, heap, layout);
  // A partitioned table hands its indexes down, and a parent by inheritance does not.
  if (facts_of(table).kind == RELKIND_PARTITIONED_TABLE) index_ends(definition, table);
  for (const Oid heap : heaps) index_ends(definition, heap);
  return table;
}

LayoutReport report_layout(const std::string& network, layout::Replay replay) {
  const Definition definition = definition_to_read(network);
  require_edges_visible(definition);
  const ProgressNotices progress(network);
  const std::vector<Oid> heaps =
      heaps_of(definition.edges, AccessShareLock, "Report on a network over a table.");
  LayoutReport report;
  std::map<Oid, std::pair<std::unique_ptr<OpenRelation>, int64_t>> first_pages;
  for (const Oid heap : heaps) {
    auto& [relation, first] =
        first_pages[heap] = {std::make_unique<OpenRelation>(heap, NoLock), report.pages};
    Relation open = relation->get();
    report.pages += call([&] { return RelationGetNumberOfBlocks(open); });
  }

  const RunAs owner(definition.owner);  // a reader may lack the right to the system columns
  EdgeDecoder decoder(definition);
  VertexNumbering numbering(0);
  LocalGraph graph;
  std::vector<uint32_t> pages;
  uint64_t bytes = 0;
  for_each_row(concat("SELECT ", decoder.select_list(), ", e.ctid, e.tableoid FROM ",
                      qualified_name(definition.edges), " e"),
               {}, [&](SqlRow row) {
                 const Edge edge = decoder.decode(row);
                 const EdgeEnds ends = numbering.ends_of(edge);
                 graph.edges.push_back({edge.id, ends.source, ends.target, edge.cost, edge.reverse_cost});
                 auto* place = reinterpret_cast<ItemPointer>(DatumGetPointer(row[decoder.column_count()]));
                 const auto& [relation, first] =
                     first_pages.at(DatumGetObjectId(row[decoder.column_count() + 1]));
                 pages.push_back(static_cast<uint32_t>(first + ItemPointerGetBlockNumber(place)));
                 bytes += row_bytes(relation->get(), *place, false);
               });
  graph.ids = std::move(numbering.ids);
  replay.reads_arriving_rows = definition.can_reverse();
  report.fill = static_cast<double>(bytes) /
                static_cast<double>(std::max<int64_t>(report.pages, 1) * (BLCKSZ - SizeOfPageHeaderData));
  report.cross_page_share = layout::cross_page_share(graph, pages);
  report.page_misses = layout::mean_page_misses(graph, pages, replay);
  return report;
}

}  // namespace roadnet::pg
