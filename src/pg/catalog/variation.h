// A variant is defined by a view too. It selects the variant's expressions from the edge table, and names the
// network that it varies. So PostgreSQL follows renames in them, keeps what they use from being dropped, and
// dumps them.
#pragma once

#include "graph/edge.h"
#include "pg/catalog/definition.h"
#include "pg/runtime/sql.h"

namespace roadnet::pg {

// As create_variant takes it.
struct VariantText {
  std::string name;
  std::string parent;
  std::array<std::optional<std::string>, kTermCount> terms;
  bool keeps_turn_costs = true;
  Cost cost_step = 0;
};

// The argument of create_variant.
const char* argument_for(Term term);

// Nothing unless the view is a variant's.
std::optional<Variation> read_variation(Oid view, const Query& query);

// Parses the expressions as the current role, refuses any that is not immutable or not of the row alone, and
// makes the view.
void store_variation(const Definition& parent, const VariantText& text);
// With the names that columns and functions have now, as the search path finds them.
VariantText text_of(const Variation& variation);

// Applies a definition's variations to the rows of a query.
class RowVariations {
 public:
  // The columns that they need will start at `first_column`.
  RowVariations(const Definition& definition, int first_column);

  // Those columns, from a table called `e`, each after a comma.
  const std::string& select_list() const { return select_list_; }
  int column_count() const { return static_cast<int>(columns_.size()); }
  // Returns whether a NULL cost has closed a direction.
  bool apply(SqlRow row, EdgeRow& edge);

 private:
  struct Layer {
    const Variation* variation;
    std::array<ExprState*, kTermCount> terms;
    Cost cost_step;
  };

  ExprState* prepare(Node* expression, const Variation& variation, Term term);
  void apply(const Layer& layer, EdgeRow& edge, bool& has_null_cost);
  std::optional<Datum> evaluate(const Layer& layer, Term term, EdgeId edge);

  const Definition& definition_;
  int first_column_;
  std::vector<AttrNumber> columns_;
  std::string select_list_;
  std::vector<Layer> layers_;
  ExprContext* context_ = nullptr;
};

}  // namespace roadnet::pg
