// The catalog. A network is defined by a view in the schema roadnet_data, which selects the columns in use
// from the edge table and holds the options as constants. PostgreSQL itself then follows renames, refuses to
// drop or retype those columns, and dumps and restores the definition. The tables of chunks lie beside the
// view.
//
// Nobody locks the view to read it. A query takes the version that its snapshot sees, as it does of the
// chunks, so a network can be replaced under it. What keeps a network from being dropped is a lock on its
// graph's table.
#pragma once

#include <array>

#include "base/options.h"
#include "graph/survey.h"
#include "pg/runtime/relation.h"

namespace roadnet {

enum class Maintenance { kImmediate, kManual };
template <>
struct Words<Maintenance> {
  static constexpr std::array kAll{"immediate", "manual"};
};

}  // namespace roadnet

namespace roadnet::pg {

inline constexpr const char* kDataSchema = "roadnet_data";
inline constexpr const char* kViewPart = "edges";
inline constexpr const char* kGraphPart = "graph";
inline constexpr const char* kRulesPart = "turns";
inline constexpr const char* kStatesPart = "states";

// What a column of the edge or turn table is used for. The signs say which ways are open when one cost serves
// both. A reverse sign alone is a flag that is true for a one-way row.
enum class Role {
  kId,
  kSource,
  kTarget,
  kCost,
  kReverseCost,
  kForwardSign,
  kReverseSign,
  kReluctance,
  kReverseReluctance,
  kGeometry,
  kTurnPath,
  kTurnFrom,
  kTurnTo,
  kTurnVia,
  kTurnCost,
  kTurnReluctance
};
inline constexpr size_t kRoleCount = 16;

// A relation that a network is made from, with the columns whose values it stores.
struct Input {
  Oid relation;
  std::vector<AttrNumber> columns;
  bool is_turns;
};

// The expressions that a variant can have.
enum class Term { kCondition, kCost, kReverseCost, kReluctance, kReverseReluctance };
inline constexpr size_t kTermCount = 5;
inline constexpr size_t kDeepestVariant = 8;

// What a variant changes of its parent, which is a network or another variant. See variation.h.
struct Variation {
  std::string name{};
  std::string parent{};
  Oid view = InvalidOid;
  Oid edges = InvalidOid;
  std::array<bool, kTermCount> terms{};  // which it has
  std::vector<AttrNumber> columns{};     // that they use; 0 is the whole row
  bool keeps_turn_costs = true;
  Cost cost_step = 0;

  bool has(Term term) const { return terms.at(static_cast<size_t>(term)); }
  bool has_own_costs() const { return has(Term::kCost) || has(Term::kReverseCost); }
  // Costs of its own may be in other units than the parent's.
  Cost step_after(Cost parents) const { return cost_step != 0 || has_own_costs() ? cost_step : parents; }
};

// That of a variant is its base's, but for the name, the view and the variations.
struct Definition {
  std::string name;
  Oid view = InvalidOid;
  Oid owner = InvalidOid;
  Oid edges = InvalidOid;
  Oid turns = InvalidOid;
  std::array<AttrNumber, kRoleCount> columns{};  // InvalidAttrNumber where there is none
  bool directed = true;
  Cost closed_from = kInfinity;
  Maintenance maintenance = Maintenance::kImmediate;
  std::optional<Cost> u_turn_cost;
  Cost cost_step = 0;
  std::vector<Variation> variations;       // from that of the base to its own
  std::vector<AttrNumber> varied_columns;  // of the edge table, that expressions use

  bool is_variant() const { return !variations.empty(); }
  const std::string& base_name() const { return is_variant() ? variations.front().parent : name; }
  // Whether it is that variant, or is made from it.
  bool comes_from(const std::string& variant) const {
    return std::ranges::count(variations, variant, &Variation::name) > 0;
  }
  CostOptions cost_options() const;
  AttrNumber& column(Role role) { return columns.at(static_cast<size_t>(role)); }
  AttrNumber column(Role role) const { return columns.at(static_cast<size_t>(role)); }
  bool has(Role role) const { return column(role) != InvalidAttrNumber; }
  bool has_one_way_flag() const { return has(Role::kReverseSign) && !has(Role::kForwardSign); }
  // Whether any row could be travelled from its target.
  bool can_reverse() const { return !directed || has(Role::kReverseCost) || has(Role::kReverseSign); }
  std::string quoted_column(Role role) const {
    return quoted_name(column_name(table_of(role), column(role)));
  }
  Oid table_of(Role role) const { return role <= Role::kGeometry ? edges : turns; }
  bool has_turns() const { return turns != InvalidOid || u_turn_cost; }
  // The edges, and then any turns.
  std::vector<Input> inputs() const;
};

// The start of the names of a network's objects: its own name, shortened if need be.
std::string name_stem(const std::string& network);
std::string object_name(const std::string& network, std::string_view part);
// Locks it; InvalidOid if there is none.
Oid find_object(const std::string& network, std::string_view part, LOCKMODE lock);

// Whether a stored table holds the rows of the edge or turn table, rather than an index.
bool holds_input(const std::string& network, Oid table);

// As the snapshot sees it, or as it is now if that is null. Keeps the network from being dropped.
std::optional<Definition> find_definition(const std::string& network, Snapshot snapshot = nullptr);
Definition require_definition(const std::string& network);
[[noreturn]] void throw_no_network(const std::string& network);
// These are as they are now, and take no lock. First, all that are no variants.
std::vector<Definition> all_definitions();
std::vector<Definition> all_definitions_with_variants();
// Each after the one that it is made from.
std::vector<Definition> variants_of(const Definition& base);
// The same for any network, even one whose view has gone, and in the opposite order.
std::vector<std::string> names_of_variants_of(const std::string& network);
// The base, with the columns of its variants among its inputs.
Definition with_variants_columns(Definition base);
// Sets `view`.
void store_definition(Definition& definition);

// Makes a relation in our schema, where users cannot, and hands it to `owner` with no grants.
Oid create_object(const std::string& network, std::string_view part, Oid owner, const std::string& statement);
Oid create_chunk_table(const std::string& name, std::string_view part, Oid owner, bool unlogged);
void drop_relation(Oid relation);

}  // namespace roadnet::pg
