// Finds a vertex by its id: a hash table cut into buckets, each a blob with a capacity and that many slots.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "graph/format.h"

namespace roadnet {

#pragma pack(push, 4)
struct DictionaryEntry {
  VertexId id = 0;
  Vertex vertex : 31 = 0;
  uint32_t has_edges : 1 = 0;
};
#pragma pack(pop)

std::optional<DictionaryEntry> look_up(ChunkStore& store, const GraphHeader& header, VertexId id);
void prefetch_look_up(ChunkStore& store, const GraphHeader& header, VertexId id);

// Writes all buckets anew, at a size that suits the entries.
void write_dictionary(ChunkStore& store, GraphHeader& header, uint32_t count,
                      const std::function<DictionaryEntry(uint32_t)>& entry);
// Adds or replaces entries, rewriting only their buckets.
void update_dictionary(ChunkStore& store, const GraphHeader& header, std::vector<DictionaryEntry> entries);
bool dictionary_is_crowded(const GraphHeader& header);

}  // namespace roadnet
