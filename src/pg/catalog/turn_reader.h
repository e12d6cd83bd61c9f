// Reads the turn table by SQL, as the active snapshot sees it and with the current role's rights.
#pragma once

#include "pg/catalog/definition.h"
#include "turns/rules.h"

namespace roadnet::pg {

// create_edges gives a table of turns this name and comment, by which create_network finds it.
inline constexpr const char* kTurnTableComment = "Forbidden turns, made by roadnet.create_edges";
std::string turn_table_beside(const std::string& edges);
// InvalidOid if there is none.
Oid turns_made_with(Oid edges);

// Fills in the columns of the definition's turn table, and says which it took.
void detect_turn_columns(Definition& definition, const std::optional<std::string>& reluctance_column);

// It visits nothing if there is no turn table.
RuleScan rule_scan(const Definition& definition);
// The rules that end in one of the sorted edges.
std::vector<TurnRule> read_rules(const Definition& definition, std::span<const EdgeId> last_edges);

// The edges in a value of the column `path`; none if one is NULL.
std::vector<EdgeId> path_of(Datum array);

void warn_of_misfits(const Definition& definition, uint64_t count, const TurnRule& first);

}  // namespace roadnet::pg
