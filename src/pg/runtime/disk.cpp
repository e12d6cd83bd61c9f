#include "pg/runtime/disk.h"

#include <filesystem>

#include "pg/runtime/guard.h"

extern "C" {
#include <catalog/pg_class.h>
#include <commands/tablespace.h>
#include <common/relpath.h>
}

namespace roadnet::pg {

int64_t free_bytes_for_tables() {
  const std::filesystem::path database = call([] {
    const Oid chosen = GetDefaultTablespace(RELPERSISTENCE_PERMANENT, false);
    return GetDatabasePath(MyDatabaseId, chosen == InvalidOid ? MyDatabaseTableSpace : chosen);
  });
  // A database gets its folder in a tablespace only with its first table there.
  std::error_code error;
  const uintmax_t bytes = std::filesystem::space(database.parent_path(), error).available;
  return static_cast<int64_t>(std::min<uintmax_t>(error ? INT64_MAX : bytes, INT64_MAX));
}

}  // namespace roadnet::pg
