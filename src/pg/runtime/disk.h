#pragma once

#include <cstdint>

namespace roadnet::pg {

// On the disk of the tablespace for new tables; the largest number if that cannot be told.
int64_t free_bytes_for_tables();

}  // namespace roadnet::pg
