#include "pg/network/status.h"

#include "index/table.h"
#include "pg/catalog/access.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/turn_reader.h"
#include "pg/network/reader.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/settings.h"
#include "pg/store/change_marks.h"

namespace roadnet::pg {
namespace {

void report_index(NetworkTables& tables, IndexName name, NetworkReport& report) {
  if (find_object(tables.name(), name, AccessShareLock) == InvalidOid) return;
  IndexReport index{name, std::nullopt, table_bytes(tables.name(), name), false};
  try {
    const IndexType* type = built_index(tables, name);
    if (type == nullptr) return;
    const IndexStatus status = type->status(*tables.index(name));
    const bool matches_graph = report.searched_stamp == status.graph_stamp;
    index.options = status.options;
    if (matches_graph) index.is_current = report.is_current;
    if (!matches_graph || status.wear != nullptr) report.refresh_due = true;
  } catch (const Unreadable&) {
    report.refresh_due = true;
  }
  report.bytes = report.bytes.value_or(0) + index.bytes;
  report.indexes.push_back(index);
}

std::optional<NetworkReport> report_network(const Definition& definition) {
  const BriefLocks locks;
  if (!try_to_lock_tables(definition)) return NetworkReport{definition, {}, {}, {}, {}, {}};
  NetworkReport report{definition,
                       std::nullopt,
                       false,
                       true,
                       table_bytes(definition.name, kGraphPart) + table_bytes(definition.name, kRulesPart) +
                           table_bytes(definition.name, kStatesPart),
                       {}};
  NetworkTables tables(definition, GetActiveSnapshot());
  try {
    if (tables.is_too_new()) return std::nullopt;
    const Network network(tables);
    report.graph = network.roads().header;
    report.searched_stamp = network.graph().stamp;
    if (network.turns() != nullptr) report.rule_count = network.turns()->header.rule_count;
    report.refresh_due = is_marked_changed(tables.base().graph(), GetActiveSnapshot());
    if (report.refresh_due == false)
      report.is_current = sources_of(definition).complete ? std::optional(true) : std::nullopt;
  } catch (const Unreadable&) {
    report.graph.reset();
  }
  for (const IndexName name : index_names()) report_index(tables, name, report);
  return report;
}

}  // namespace

std::vector<NetworkReport> report_networks() {
  std::vector<NetworkReport> reports;
  for (const Definition& definition : all_definitions_with_variants()) {
    if (!may_read(definition)) continue;
    if (std::optional<NetworkReport> report = report_network(definition))
      reports.push_back(std::move(*report));
  }
  return reports;
}

std::vector<Problem> verify_network(const std::string& network) {
  const Definition definition = definition_to_read(network);
  require_edges_visible(definition);
  const ProgressNotices progress(network);
  NetworkTables tables(definition, GetActiveSnapshot());
  std::vector<Problem> problems = find_damage(tables);
  if (!problems.empty() && problems.front().index == kGraphPart) return problems;
  try {
    const RunAs owner(definition.owner);  // as in a build: a view's code must not get the caller's rights
    if (auto difference = compare_with_table(tables, row_scan(definition, false), most_edges_in_memory()))
      problems.push_back(*difference);
    if (auto difference = compare_with_rules(tables, rule_scan(definition))) problems.push_back(*difference);
  } catch (const Error& error) {
    problems.push_back(problem_from(kGraphPart, error));
  }
  return problems;
}

}  // namespace roadnet::pg
