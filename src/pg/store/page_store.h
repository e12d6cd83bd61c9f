// Chunks as the rows (key bigint, checksum integer, data bytea) of an ordinary table, read in place in shared
// buffers.
#pragma once

#include <map>
#include <set>

#include "pg/runtime/relation.h"
#include "pg/store/chunk_hints.h"
#include "pg/store/chunk_writer.h"

namespace roadnet::pg {

// Collects the distinct pages that page stores read while it lives.
class PageLog {
 public:
  PageLog();
  PageLog(const PageLog&) = delete;
  PageLog& operator=(const PageLog&) = delete;
  ~PageLog();

  void add(Oid table, BlockNumber block) { pages_.emplace(table, block); }
  size_t count() const { return pages_.size(); }

 private:
  std::set<std::pair<Oid, BlockNumber>> pages_;
};

// Holds nothing of PostgreSQL's between calls but for the chunks that it hands out. The caller has locked the
// table.
class PageStore : public ChunkStore {
 public:
  PageStore(Oid table, Snapshot snapshot, std::string title, std::string remedy);

  Oid table() const { return table_; }
  void set_snapshot(Snapshot snapshot) { snapshot_ = snapshot; }

  void prefetch_address(ChunkKey key) override;
  void set_scanning(bool on) override;
  void write(ChunkKey key, Bytes bytes) override;
  bool erase(ChunkKey key) override;
  void clear() override;
  // Ends a round of writes; the next command sees them.
  void finish_writing();

  // Whether it holds no chunk of a structure, as after a restore of the schema alone.
  bool is_empty() const;

  // Where the version that `snapshot` sees lies, whatever it holds.
  std::optional<ItemPointerData> locate(ChunkKey key, Snapshot snapshot) const;
  // From the last key down, and for each the newest versions first, as far as the index tells.
  std::vector<ItemPointerData> locate_range(ChunkKey first, ChunkKey last, Snapshot snapshot,
                                            size_t limit) const;
  // Whether another version of the header than the snapshot's has been committed.
  bool is_superseded() const;
  void erase_range(ChunkKey first, ChunkKey last);
  void insert(ChunkKey key, Bytes bytes);
  // Leaves alone a row that another transaction has deleted or is deleting.
  void delete_if_free(ItemPointerData row);

 private:
  enum class Found { kNothing, kSound, kMalformed, kWrongChecksum };

  Chunk pin(ChunkKey key) override;
  void unpin(int pin) noexcept override;
  void prefetch_page(ChunkKey key, size_t offset, size_t length) override;
  std::vector<ItemPointerData> scan_index(ChunkKey first, ChunkKey last, Snapshot snapshot,
                                          size_t limit) const;
  std::optional<ItemPointerData> locate_in_ring(ChunkKey key) const;
  Buffer pin_page(ChunkHint& hint) const;
  Found examine(ChunkHint& hint, Buffer buffer, Bytes& bytes) const;
  Found pin_and_examine(ChunkHint& hint, Buffer& buffer, Bytes& bytes) const;
  Found follow(ChunkHint& hint, Chunk& chunk);
  Found search(ChunkKey key, ChunkHint& hint, Chunk& chunk);
  ChunkWriter& writer();
  void remember(const ChunkHint& hint);
  void store(ChunkKey key, Bytes bytes, ItemPointerData* replaced);
  void recycle_vacated_pages();

  Oid table_;
  Oid index_ = InvalidOid;
#if PG_VERSION_NUM >= 160000
  RelFileLocator file_{};
#else
  RelFileNode file_{};
#endif
  Snapshot snapshot_;
  std::map<int64_t, ItemPointerData> outlived_;  // by key: the rows that a late index may lack
  int scans_ = 0;
  BufferAccessStrategy ring_ = nullptr;  // while a table that is large for the pool is scanned
  BlockNumber scanned_blocks_ = 0;

  struct VacatedPage {
    BlockNumber block;
    TransactionId by;
  };
  static constexpr size_t kMostVacatedPages = kChunkBytes / sizeof(VacatedPage);
  std::optional<ChunkWriter> writer_;  // from the first write on
  bool cleared_ = false;
  bool recycled_ = false;
  bool vacated_changed_ = false;
  std::vector<VacatedPage> vacated_;
};

}  // namespace roadnet::pg
