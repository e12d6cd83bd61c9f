#pragma once

#include "pg/runtime/postgres.h"
#include "storage/chunk_store.h"

extern "C" {
#include <port/pg_crc32c.h>
}

namespace roadnet::pg {

static_assert(BLCKSZ >= 8192, "a chunk must fit a page");

// A row's data starts with the key and the checksum, then the bytea.
inline constexpr size_t kChecksumOffset = sizeof(int64_t);
inline constexpr size_t kByteaOffset = kChecksumOffset + sizeof(uint32_t);

// Kinds of rows that are no part of the structure in the table.
inline constexpr uint8_t kChangeMarkKind = kFirstReservedKind;
inline constexpr uint8_t kVacatedPagesKind = kFirstReservedKind + 1;

inline uint32_t chunk_checksum(ChunkKey key, Bytes bytes) {
  pg_crc32c sum = 0;
  INIT_CRC32C(sum);
  COMP_CRC32C(sum, &key, sizeof(key));
  COMP_CRC32C(sum, bytes.data(), bytes.size());
  FIN_CRC32C(sum);
  return sum;
}

}  // namespace roadnet::pg
