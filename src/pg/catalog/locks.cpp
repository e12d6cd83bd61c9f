// These are advisory locks of a class that SQL cannot name. Every relation lock that excludes itself would
// also keep vacuum or readers out.
#include "pg/catalog/locks.h"

#include "pg/catalog/sources.h"

extern "C" {
#include <utils/inval.h>
}

namespace roadnet::pg {
namespace {

enum LockClass : uint16_t { kName = 0x7201, kNetwork, kTable };

LOCKTAG tag_of(LockClass lock_class, uint64_t key) {
  LOCKTAG tag;
  SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, static_cast<uint32>(key >> 32), static_cast<uint32>(key),
                       lock_class);
  return tag;
}

LOCKTAG tag_of(LockClass lock_class, const std::string& name) {
  return tag_of(lock_class, std::hash<std::string>()(name));
}

bool acquire(const LOCKTAG& tag, bool wait) {
  return call([&] {
    const bool acquired = LockAcquire(&tag, ExclusiveLock, false, !wait) != LOCKACQUIRE_NOT_AVAIL;
    AcceptInvalidationMessages();
    return acquired;
  });
}

}  // namespace

void lock_name(const std::string& name) { acquire(tag_of(kName, name), true); }

// The tables come first, as they do for a TRUNCATE.
void lock_network(const Definition& definition) {
  lock_sources(definition);
  acquire(tag_of(kNetwork, definition.base_name()), true);
}

void hold_up_writers(const Definition& definition) {
  for (const Input& input : definition.inputs()) lock_relation(input.relation, ShareRowExclusiveLock);
  lock_sources(definition);  // or one that is listed next may be dropped while we wait
  for (const Oid table : sources_of(definition).tables) lock_relation(table, ShareRowExclusiveLock);
}

// A refresh holds only the network, and may go on to write edges. So neither lock is held while the other is
// waited for.
void take_turn(const Definition& definition) {
  lock_sources(definition);
  LOCKTAG first = tag_of(kTable, topmost_ancestor(definition.edges));
  LOCKTAG second = tag_of(kNetwork, definition.base_name());
  for (; acquire(first, true) && !acquire(second, false); std::swap(first, second))
    call([&] { LockRelease(&first, ExclusiveLock, false); });
}

}  // namespace roadnet::pg
