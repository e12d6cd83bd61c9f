#include "pg/catalog/turn_reader.h"

#include <cmath>

#include "base/monitor.h"
#include "pg/catalog/edge_reader.h"
#include "pg/catalog/row_costs.h"

extern "C" {
#include <commands/comment.h>
#include <commands/defrem.h>
}

namespace roadnet::pg {
namespace {

// Below this many pages a scan is as quick as an index.
constexpr BlockNumber kPagesWorthAnIndex = 200;

bool is_integer_array(const Column& column) {
  return column.type == INT2ARRAYOID || column.type == INT4ARRAYOID || column.type == INT8ARRAYOID;
}

std::string path_text(const TurnRule& rule) {
  std::string text;
  for (const EdgeId edge : rule.path) text += concat(text.empty() ? "" : ", ", edge);
  return text;
}

class RuleDecoder {
 public:
  explicit RuleDecoder(const Definition& definition) {
    for (const Role role : {Role::kTurnPath, Role::kTurnFrom, Role::kTurnTo, Role::kTurnVia, Role::kTurnCost,
                            Role::kTurnReluctance}) {
      types_.push_back(definition.has(role) ? column_of(definition.turns, definition.column(role)).type
                                            : InvalidOid);
      select_ += concat(select_.empty() ? "SELECT " : ", ",
                        definition.has(role) ? "t." + definition.quoted_column(role) : "NULL");
    }
    select_ += concat(" FROM ", qualified_name(definition.turns), " t");
  }

  const std::string& select() const { return select_; }

  const TurnRule& decode(SqlRow row) {
    enum Place { kPath, kFrom, kTo, kVia, kCost, kReluctance };
    const auto whole = [&](Place place) {
      return row.is_null(place) ? std::nullopt : whole_number(row[place], types_[place]);
    };
    const std::optional<EdgeId> from = whole(kFrom);
    const std::optional<EdgeId> to = whole(kTo);
    rule_.via = whole(kVia);
    rule_.path.clear();
    if (!row.is_null(kPath)) rule_.path = path_of(row[kPath]);
    if (from && to) rule_.path.assign({*from, *to});
    if (rule_.path.size() != 2) rule_.via.reset();
    if (rule_.path.size() == 2 && !rule_.via && !row.is_null(kVia)) rule_.path.clear();
    if (rule_.path.size() > kMostRuleEdges) {
      throw Error(sqlstate::kLimitExceeded, concat("a turn rule has ", rule_.path.size(), " edges"),
                  concat("Use at most ", kMostRuleEdges, "."));
    }
    const bool only_steers = types_[kCost] == InvalidOid && !row.is_null(kReluctance);
    const double cost = only_steers          ? 0
                        : row.is_null(kCost) ? kInfinity
                                             : real_number(row[kCost], types_[kCost]);
    if (std::isnan(cost)) {
      throw Error(sqlstate::kInvalidParameter,
                  concat("the cost of the turn rule for edges ", path_text(rule_), " is NaN"),
                  "Give it a number; NULL or a negative one forbids the turn.");
    }
    rule_.cost = cost < 0 ? kInfinity : std::abs(cost);
    const bool has_reluctance = rule_.cost < kInfinity && !row.is_null(kReluctance);
    if (!set_reluctance(has_reluctance ? real_number(row[kReluctance], types_[kReluctance]) : 0, rule_.cost,
                        rule_.reluctance)) {
      throw Error(
          sqlstate::kInvalidParameter,
          concat("the reluctance of the turn rule for edges ", path_text(rule_), " is negative or NaN"),
          "Make a reluctance 0 or more. NULL counts as 0.");
    }
    return rule_;
  }

 private:
  std::vector<Oid> types_;
  std::string select_;
  TurnRule rule_;
};

void advise_on_index(const Definition& definition) {
  const Role key = definition.has(Role::kTurnPath) ? Role::kTurnPath : Role::kTurnTo;
  const OpenRelation table(definition.turns, AccessShareLock);
  if (table->rd_rel->relkind != RELKIND_RELATION || has_index_on(definition.turns, definition.column(key)) ||
      call([&] { return RelationGetNumberOfBlocks(table.get()); }) < kPagesWorthAnIndex) {
    return;
  }
  const std::string name = qualified_name(definition.turns);
  notice(name + " lacks an index that writes to it need to be fast",
         concat("CREATE INDEX ON ", name, key == Role::kTurnPath ? " USING gin (" : " (",
                definition.quoted_column(key), ");"));
}

}  // namespace

std::string turn_table_beside(const std::string& edges) {
  return call([&] { return makeObjectName(edges.c_str(), nullptr, "turns"); });
}

Oid turns_made_with(Oid edges) {
  const std::string name = turn_table_beside(relation_name(edges));
  return call([&] {
    const Oid turns = get_relname_relid(name.c_str(), get_rel_namespace(edges));
    const char* comment = turns == InvalidOid ? nullptr : GetComment(turns, RelationRelationId, 0);
    return comment != nullptr && strcmp(comment, kTurnTableComment) == 0 ? turns : InvalidOid;
  });
}

void detect_turn_columns(Definition& definition, const std::optional<std::string>& reluctance_column) {
  const TableColumns columns(definition.turns);
  const std::string table = qualified_name(definition.turns);
  std::string summary;
  const auto take = [&](Role role, const char* name) {
    const Column* column = columns.find(name);
    if (column == nullptr) return false;
    const bool is_path = role == Role::kTurnPath;
    if (is_path ? !is_integer_array(*column) : !column->is_number()) {
      throw Error(sqlstate::kWrongType,
                  concat("column \"", column->name, "\" of ", table, " has type ", column->type_name()),
                  is_path ? "Make it an array of integers." : "Make it a number.");
    }
    definition.column(role) = column->number;
    summary += (summary.empty() ? "" : ", ") + quoted_name(column->name);
    return true;
  };
  const Column* path = columns.find("path");
  const bool has_pairs = columns.find("from_edge") != nullptr && columns.find("to_edge") != nullptr;
  if (path != nullptr && (!has_pairs || is_integer_array(*path))) {
    take(Role::kTurnPath, "path");
    take(Role::kTurnVia, "via_vertex");
  } else if (has_pairs) {
    take(Role::kTurnFrom, "from_edge");
    take(Role::kTurnTo, "to_edge");
    take(Role::kTurnVia, "via_vertex");
  } else {
    throw Error(sqlstate::kUndefinedColumn, table + " has no columns of turns",
                "Give it an array of edge ids called path, or the columns from_edge and to_edge.");
  }
  const bool has_costs = take(Role::kTurnCost, "cost");
  if (reluctance_column)
    take(Role::kTurnReluctance, columns.require(*reluctance_column, "turn_reluctance_column").name.c_str());
  notice(concat("network \"", definition.name, "\" takes turns from ", table, " by ", summary,
                has_costs           ? ""
                : reluctance_column ? "; with no cost, each row without a reluctance is a ban"
                                    : "; with no cost, each row is a ban"));
  advise_on_index(definition);
}

std::vector<EdgeId> path_of(Datum array) {
  ArrayType* values = call([&] { return DatumGetArrayTypeP(array); });
  if (ARR_NDIM(values) != 1 || array_contains_nulls(values)) return {};
  std::vector<EdgeId> path(ARR_DIMS(values)[0]);
  const auto* data = reinterpret_cast<const std::byte*>(ARR_DATA_PTR(values));
  for (size_t i = 0; i < path.size(); ++i) {
    const Oid type = ARR_ELEMTYPE(values);
    path[i] = type == INT8OID   ? load<int64_t>(data, i)
              : type == INT4OID ? load<int32_t>(data, i)
                                : load<int16_t>(data, i);
  }
  return path;
}

RuleScan rule_scan(const Definition& definition) {
  return [&definition](const RuleVisitor& visit) {
    if (definition.turns == InvalidOid) return;
    RuleDecoder decoder(definition);
    for_each_row(decoder.select(), {}, [&](SqlRow row) { visit(decoder.decode(row)); });
  };
}

std::vector<TurnRule> read_rules(const Definition& definition, std::span<const EdgeId> last_edges) {
  const bool by_path = definition.has(Role::kTurnPath);
  const Column key =
      column_of(definition.turns, definition.column(by_path ? Role::kTurnPath : Role::kTurnTo));
  const std::string filter = by_path ? concat("OPERATOR(pg_catalog.&&) $1::", key.type_name())
                                     : concat("OPERATOR(pg_catalog.=) ANY ($1",
                                              key.is_integer() ? "" : "::" + key.type_name() + "[]", ")");
  RuleDecoder decoder(definition);
  std::vector<TurnRule> rules;
  for_each_row(concat(decoder.select(), " WHERE t.", quoted_name(key.name), " ", filter),
               std::array{int8_array(last_edges)}, [&](SqlRow row) {
                 const TurnRule& rule = decoder.decode(row);
                 if (rule.path.size() < 2 || std::ranges::binary_search(last_edges, rule.path.back()))
                   rules.push_back(rule);
               });
  return rules;
}

void warn_of_misfits(const Definition& definition, uint64_t count, const TurnRule& first) {
  std::string detail = "A rule needs two or more edges that exist and meet.";
  if (!first.path.empty()) detail += concat(" The first has the edges ", path_text(first), ".");
  warning(
      concat(count, count == 1 ? " turn rule of network \"" : " turn rules of network \"", definition.name,
             count == 1 ? "\" matches nothing, and is passed over" : "\" match nothing, and are passed over"),
      call_text("diagnose", definition.name).replace(0, 6, "SELECT * FROM"), detail);
}

}  // namespace roadnet::pg
