// One write on its way through a base and its variants: the roads, then the states, then the indexes. At each
// stage the costs say whether the shape must change, and then every set of costs is brought up to it.
#pragma once

#include "graph/repricing.h"
#include "index/index_type.h"

namespace roadnet {

class FamilyWrite {
 public:
  struct Member {
    WritableNetwork* network;
    StoredGraph roads;
    StoredGraph states;  // the same as the roads at first, if there are no turns
    GraphChanges road_changes{};
    GraphChanges state_changes{};
    bool has_new_pricing = false;
  };

  explicit FamilyWrite(WritableNetwork& base);

  // The base comes first.
  std::span<Member> members() { return members_; }
  // The base's; nothing without turns.
  std::optional<TurnGraph> turns() const;
  bool has_new_shape() const { return members_[0].roads.header.shape_stamp != old_shape_stamp_; }

  void set_pricing(Member& member, const Pricing& pricing);
  // Gives a member the costs of the rows. The base's misfits must go to reshape before any variant is priced.
  Misfits reprice(Member& member, std::span<const Edge> rows, RowScope scope);
  // Takes the mentioned edges out of the shape, and puts the base's `rows` in.
  void reshape(std::span<const EdgeMention> mentions, std::span<const Edge> rows);
  // Stores `current` in place of the rules that end in the sorted `last_edges`.
  void replace_rules(std::span<const EdgeId> last_edges, std::vector<TurnRule> current);

  // Gives the states the turns there that only a new variant allows.
  void list_turns_at(std::span<const Vertex> junctions);

  void finish(Urgency urgency);

 private:
  WritableNetwork& base() { return *members_[0].network; }
  TurnGraph turns_of(const Member& member) const {
    return {member.roads, member.states, rules_, rules_header_};
  }
  std::vector<StoredGraph*> each(StoredGraph Member::*graph);
  void update_edge_dictionary(std::span<const Edge> rows);
  std::vector<TurnGraph> family() const;
  void list_turns_again();
  void reprice_states(Member& member);
  void follow_indexes(std::span<const uint64_t> old_stamps, Urgency urgency);

  std::vector<Member> members_;
  ChunkStore* rules_ = nullptr;  // null without turns
  RulesHeader rules_header_;
  uint64_t old_shape_stamp_;
  bool has_new_rules_ = false;
  std::vector<Vertex> junctions_;  // whose turns must be listed again
};

// Tells the writer that an index could not follow.
void tell_of_staleness(WritableNetwork& network, IndexName index);

}  // namespace roadnet
