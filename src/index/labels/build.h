#pragma once

#include "index/labels/branch.h"

namespace roadnet::labels {

// Takes the records in the order in which they are stored. The branch is at the node that they belong to.
class RecordSink {
 public:
  virtual ~RecordSink() = default;

  // Returns where its gate lies.
  virtual Address region(const Branch& branch) = 0;
  virtual void pocket(const Branch& branch, Vertex first, Vertex end) = 0;
  // Sets label.stored.
  virtual void label(const Branch& branch, Vertex vertex, Label& label) = 0;
};

// Computes labels from a hierarchy that has taken in no new edges since it was built.
class Builder {
 public:
  Builder(const hierarchy::Stored& hierarchy, const StoredGraph& graph);

  uint64_t estimate_bytes(const Options& options) const;
  // Beside the tree, only the labels from the root to one node are in memory.
  void compute(const Options& options, RecordSink& sink);
  // Replaces all that `store` holds.
  void build(ChunkStore& store, const Options& options);

 private:
  struct Planned {
    hierarchy::NodeRef ref;
    uint32_t level;  // 0 at a root
    uint32_t depth;  // of its highest vertex
    uint32_t rows;
    uint32_t borders;
    uint32_t subtree_vertices;
    uint32_t subtree_nodes;
  };

  const StoredGraph& graph_;
  hierarchy::Editor editor_;
  std::vector<Planned> preorder_;
  size_t bytes_per_hub_ = sizeof(float);
};

}  // namespace roadnet::labels
