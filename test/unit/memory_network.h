// A network and its edge table, all in memory.
#pragma once

#include <algorithm>
#include <map>
#include <memory>

#include "index/environment.h"
#include "memory_servers.h"

namespace roadnet::test {

class MemoryFile : public TemporaryFile {
  void append(Bytes bytes) override { contents_.append(bytes); }
  void read(uint64_t offset, std::span<std::byte> into) override {
    std::ranges::copy(contents_.bytes().subspan(offset, into.size()), into.begin());
  }

  ByteWriter contents_;
};

class MemoryNetwork : public WritableNetwork {
 public:
  const std::string& name() const override { return name_; }
  MemoryStore& graph() override { return graph_; }
  std::optional<TurnStores> turns() override {
    if (!has_turns) return std::nullopt;
    return TurnStores{&rules_, &states_};
  }
  void scan_rules(const RuleVisitor& visit) override { std::ranges::for_each(rules, visit); }
  std::vector<TurnRule> read_rules(std::span<const EdgeId> last_edges) override {
    std::vector<TurnRule> found;
    std::ranges::copy_if(rules, std::back_inserter(found), [&](const TurnRule& rule) {
      return std::ranges::binary_search(last_edges, rule.path.back());
    });
    return found;
  }
  std::optional<Cost> u_turn_cost() const override { return u_turn; }
  void pass_over_rules(uint64_t count, const TurnRule& /*first*/) override { rules_passed_over = count; }
  MemoryStore* index(IndexName name) override { return indexes_[name].get(); }
  MemoryStore& create_index(IndexName name) override {
    if (!indexes_[name]) indexes_[name] = std::make_unique<MemoryStore>();
    return *indexes_[name];
  }
  MemoryServers& servers() override { return servers_; }
  MemoryServers& writable_servers() override { return servers_; }
  // In no relation to the edges, and missing for some.
  void scan_vertex_points(const std::function<void(VertexId, Point)>& visit) override {
    for (const auto& [id, edge] : table)
      visit(edge.source, {static_cast<double>(edge.source % 23), static_cast<double>(edge.source)});
  }
  void drop_index(IndexName name) override { indexes_[name].reset(); }
  void publish() override {
    for (MemoryStore* store : stores()) store->publish();
  }
  std::vector<WritableNetwork*> variants() override { return {}; }
  void scan_rows(const RowVisitor& visit) override {
    for (auto row = table.rbegin(); row != table.rend(); ++row) visit({row->second});
  }
  uint64_t expected_edges() override { return 0; }
  void scan_rows_by_id(std::span<const EdgeId> ids, const RowVisitor& visit) override {
    for (const EdgeId id : ids) {
      if (table.contains(id)) visit({table[id]});
    }
  }
  CostOptions cost_options() const override { return {}; }
  void notice(const std::string& message, const std::string& /*hint*/) override {
    notices.push_back(message);
  }
  void warn_of_too_little_memory(uint64_t edges) override { edges_warned_of = edges; }
  Workers workers() const override { return {worker_count}; }
  Workspace workspace() const override {
    return {memory, [] { return std::make_unique<MemoryFile>(); }};
  }
  uint64_t build_memory() const override { return 1 << 30; }
  uint64_t most_edges_in_memory() const override { return edges_in_memory; }

  std::vector<MemoryStore*> stores() {
    std::vector<MemoryStore*> all{&graph_};
    if (has_turns) all.insert(all.end(), {&rules_, &states_});
    for (const auto& entry : indexes_) {
      if (entry.second) all.push_back(entry.second.get());
    }
    return all;
  }

  std::map<EdgeId, Edge> table;
  bool has_turns = false;
  std::vector<TurnRule> rules;
  std::optional<Cost> u_turn;
  uint64_t rules_passed_over = 0;
  std::vector<std::string> notices;
  unsigned worker_count = 2;
  size_t memory = 1 << 20;
  uint64_t edges_in_memory = UINT64_MAX;
  uint64_t edges_warned_of = 0;

 private:
  std::string name_ = "test";
  MemoryStore graph_;
  MemoryStore rules_;
  MemoryStore states_;
  MemoryServers servers_;
  std::map<IndexName, std::unique_ptr<MemoryStore>> indexes_;
};

}  // namespace roadnet::test
