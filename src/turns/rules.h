// The rows of a turn table, as a network stores them.
//
// A rule is filed under each of its edges but the first, in a hash table of buckets. So the rules under an
// edge are all that can apply to a turn into it. The same store has a dictionary from edge ids to one of
// their ends.
#pragma once

#include <bit>
#include <functional>
#include <optional>
#include <unordered_map>

#include "graph/stored_graph.h"

namespace roadnet {

inline constexpr size_t kMostRuleEdges = 100;

struct TurnRule {
  std::vector<EdgeId> path;     // fewer than two if the row is incomplete
  std::optional<VertexId> via;  // only of two edges
  Cost cost = kInfinity;        // a ban
  Cost reluctance = 0;

  auto operator<=>(const TurnRule&) const = default;
};

using RuleVisitor = std::function<void(const TurnRule&)>;
using RuleScan = std::function<void(const RuleVisitor&)>;

struct RulesHeader {
  static constexpr uint32_t kFormat = 1;
  static constexpr uint64_t kNoUTurnCost = UINT64_MAX;

  uint32_t format = kFormat;
  uint32_t bucket_count = 0;
  uint32_t edge_bucket_count = 0;
  uint32_t long_rules = 0;  // of more than two edges
  uint64_t rule_count = 0;
  uint64_t fingerprint = 0;  // the sum of the rules'
  uint64_t u_turn_bits = kNoUTurnCost;
  uint64_t roads_stamp = 0;  // of the shapes of the two graphs that it was stored with
  uint64_t states_stamp = 0;

  std::optional<Cost> u_turn_cost() const {
    return u_turn_bits == kNoUTurnCost ? std::nullopt : std::optional(std::bit_cast<Cost>(u_turn_bits));
  }
  // With a `sign` of -1, takes a rule out of the totals.
  void count(const TurnRule& rule, int sign);
  bool is_crowded() const;
};

// Reads stored rules, and keeps what it has read.
class RuleBook {
 public:
  RuleBook(ChunkStore& store, const RulesHeader& header) : store_(store), header_(header) {}

  bool has_long_rules() const { return header_.long_rules > 0; }
  // Sorted, so that costs add up in the same order whatever the table's.
  std::span<const TurnRule> under(EdgeId edge);
  // Each rule once.
  void for_each(const RuleVisitor& visit);

  // Writes `current` in place of the rules that end in one of the sorted `last_edges`, and counts that in
  // `header`. Returns the edges of the rules that came or went. The book is then out of date.
  std::vector<EdgeId> replace(std::span<const EdgeId> last_edges, std::vector<TurnRule> current,
                              RulesHeader& header);

 private:
  struct Bucket {
    std::vector<EdgeId> edges;  // that each rule is filed under
    std::vector<TurnRule> rules;
  };

  Bucket read(uint32_t number) const;
  Bucket& bucket(uint32_t number);

  ChunkStore& store_;
  RulesHeader header_;
  std::unordered_map<uint32_t, Bucket> buckets_;
};

// Writes all buckets, into a store that has no more of them, and sets the header's totals.
void write_rules(ChunkStore& store, RulesHeader& header, const RuleScan& scan);

// As RulesHeader has it.
uint64_t fingerprint(const RuleScan& scan);

}  // namespace roadnet
