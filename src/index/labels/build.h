#pragma once

#include "index/hierarchy/editor.h"
#include "index/labels/format.h"

namespace roadnet::labels {

// Computes labels from a hierarchy that has taken in no new edges since it was built.
class Builder {
 public:
  Builder(const hierarchy::Stored& hierarchy, const StoredGraph& graph);

  uint64_t estimate_bytes(const Options& options) const;
  // Replaces all that `store` holds. Beside the tree, only the labels from the root to one node are in
  // memory.
  void build(ChunkStore& store, const Options& options);

  struct Planned {
    hierarchy::NodeRef ref;
    uint32_t level;  // 0 at a root
    uint32_t depth;  // of its highest vertex
    uint32_t rows;
    uint32_t borders;
    uint32_t subtree_vertices;
    uint32_t subtree_nodes;
  };

 private:
  GraphEditor graph_;
  hierarchy::Editor editor_;
  std::vector<Planned> preorder_;
  size_t bytes_per_hub_ = sizeof(float);
};

}  // namespace roadnet::labels
