// A network and its edge table, all in memory.
#pragma once

#include <algorithm>
#include <map>
#include <memory>

#include "network/environment.h"

namespace roadnet::test {

// As strict as the real store: writes are unseen until published, and a key is written once before that.
class MemoryStore : public ChunkStore {
 public:
  using Contents = std::map<ChunkKey, std::vector<std::byte>>;

  MemoryStore() : ChunkStore("a store", "Rebuild it.") {}

  Chunk read(ChunkKey key) override {
    const auto found = contents.find(key);
    if (found == contents.end()) return {};
    ++reads;
    most_pins = std::max(most_pins, ++pins);
    // A copy for each pin lets AddressSanitizer see a use after the pin is gone.
    return {pinned_[++last_pin_] = found->second, this, last_pin_};
  }
  void write(ChunkKey key, Bytes bytes) override {
    if (bytes.size() > kChunkBytes ||
        !pending_.emplace(key, std::vector(bytes.begin(), bytes.end())).second) {
      throw std::logic_error("a chunk is too large, or written twice");
    }
    const auto old = contents.find(key);
    changed_chunks += old == contents.end() || old->second != pending_[key] ? 1 : 0;
  }
  bool erase(ChunkKey key) override {
    erased_.push_back(key);
    return !cleared_ && contents.contains(key);
  }
  void clear() override { cleared_ = true; }

  void publish() {
    if (std::exchange(cleared_, false)) contents.clear();
    for (const ChunkKey key : std::exchange(erased_, {})) contents.erase(key);
    for (auto& [key, bytes] : std::exchange(pending_, {})) contents[key] = std::move(bytes);
  }

  Contents contents;
  size_t reads = 0;
  size_t changed_chunks = 0;
  int pins = 0;
  int most_pins = 0;

 private:
  void unpin(int pin) noexcept override {
    --pins;
    pinned_.erase(pin);
  }

  Contents pending_;
  std::vector<ChunkKey> erased_;
  bool cleared_ = false;
  std::map<int, std::vector<std::byte>> pinned_;
  int last_pin_ = 0;
};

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
  MemoryStore* index(IndexKind kind) override { return indexes_[kind].get(); }
  MemoryStore& create_index(IndexKind kind) override {
    if (!indexes_[kind]) indexes_[kind] = std::make_unique<MemoryStore>();
    return *indexes_[kind];
  }
  void drop_index(IndexKind kind) override { indexes_[kind].reset(); }
  void publish() override {
    for (MemoryStore* store : stores()) store->publish();
  }
  void scan_edges(const EdgeVisitor& visit) override {
    for (auto row = table.rbegin(); row != table.rend(); ++row) visit(row->second);
  }
  uint64_t expected_edges() override { return 0; }
  std::vector<Edge> read_edges(std::span<const EdgeId> ids) override {
    std::vector<Edge> edges;
    for (const EdgeId id : ids) {
      if (table.contains(id)) edges.push_back(table[id]);
    }
    return edges;
  }
  void notice(const std::string& message, const std::string& /*hint*/) override {
    notices.push_back(message);
  }
  unsigned workers() const override { return worker_count; }
  Workspace workspace() const override {
    return {memory, [] { return std::make_unique<MemoryFile>(); }};
  }
  uint64_t most_edges_in_memory() const override { return edges_in_memory; }

  std::vector<MemoryStore*> stores() {
    std::vector<MemoryStore*> all{&graph_};
    for (const auto& entry : indexes_) {
      if (entry.second) all.push_back(entry.second.get());
    }
    return all;
  }

  std::map<EdgeId, Edge> table;
  std::vector<std::string> notices;
  unsigned worker_count = 2;
  size_t memory = 1 << 20;
  uint64_t edges_in_memory = UINT64_MAX;

 private:
  std::string name_ = "test";
  MemoryStore graph_;
  std::map<IndexKind, std::unique_ptr<MemoryStore>> indexes_;
};

}  // namespace roadnet::test
