#include "pg/runtime/settings.h"

#include "pg/runtime/postgres.h"

namespace roadnet::pg {
namespace {

constexpr uint64_t kBytesPerEdgeInMemory = 150;

int build_memory_kb = 4 << 20;
int search_memory_kb = 256 << 10;
int server_timeout_ms = 5000;
double island_reach_m = 100;
bool row_scan_enabled = true;

void define(const char* name, const char* description, int* value, int least, int unit) {
  DefineCustomIntVariable(name, description, nullptr, value, *value, least, MAX_KILOBYTES, PGC_USERSET, unit,
                          nullptr, nullptr, nullptr);
}

}  // namespace

void define_settings() {
  define("roadnet.build_memory", "The most memory that a build in separator order may take unasked.",
         &build_memory_kb, 64, GUC_UNIT_KB);
  define("roadnet.search_memory", "The most memory for one search of the edge table.", &search_memory_kb, 64,
         GUC_UNIT_KB);
  define("roadnet.server_timeout", "How long another server may stay silent before it is passed over.",
         &server_timeout_ms, 10, GUC_UNIT_MS);
  DefineCustomRealVariable(
      "roadnet.island_reach",
      "How much further than its nearest road, in metres, a point may move to get off an island.", nullptr,
      &island_reach_m, island_reach_m, 0, 1e9, PGC_USERSET, 0, nullptr, nullptr, nullptr);
  DefineCustomBoolVariable("roadnet.enable_row_scan",
                           "Lets the planner read paths and matrices by roadnet's own scan.", nullptr,
                           &row_scan_enabled, true, PGC_USERSET, GUC_EXPLAIN, nullptr, nullptr, nullptr);
  MarkGUCPrefixReserved("roadnet");
}

uint64_t build_memory() { return static_cast<uint64_t>(build_memory_kb) * 1024; }
uint64_t most_edges_in_memory() { return build_memory() / kBytesPerEdgeInMemory; }
std::string build_memory_for(uint64_t edges) {
  constexpr uint64_t kMegabyte = 1 << 20;
  return std::to_string((edges * kBytesPerEdgeInMemory + kMegabyte - 1) / kMegabyte) + "MB";
}
uint64_t search_memory() { return static_cast<uint64_t>(search_memory_kb) * 1024; }
bool is_row_scan_enabled() { return row_scan_enabled; }
double island_reach() { return island_reach_m; }
std::chrono::milliseconds server_timeout() { return std::chrono::milliseconds(server_timeout_ms); }

}  // namespace roadnet::pg
