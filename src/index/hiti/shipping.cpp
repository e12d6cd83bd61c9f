#include "index/hiti/shipping.h"

#include <deque>
#include <set>

#include "index/hiti/estimates.h"

namespace roadnet::hiti {
namespace {

// Small enough for a server to answer well within the timeout.
constexpr uint64_t kBytesInMessage = 2 << 20;
constexpr uint64_t kBytesCheckedAtOnce = 16 << 20;

using Queue = std::deque<const Entry*>;

std::vector<const Entry*> take_some(Queue& queue, uint64_t most_bytes) {
  std::vector<const Entry*> taken;
  for (uint64_t bytes = 0; !queue.empty() && bytes < most_bytes; queue.pop_front()) {
    taken.push_back(queue.front());
    bytes += queue.front()->bytes;
  }
  return taken;
}

class Shipper {
 public:
  Shipper(const Stored& stored, const Placement& placement, WritableServers& servers, bool insist)
      : store_(*stored.store),
        directory_(read_directory(stored)),
        placement_(placement),
        servers_(servers),
        insist_(insist),
        held_(placement.servers.size()) {
    shipment_.failures.resize(held_.size());
    const std::vector<uint32_t> shards = placement.shards_of(directory_);
    for (size_t cell = 0; cell < directory_.size(); ++cell) {
      if (shards[cell] == kNoCell) {
        for (Queue& held : held_) held.push_back(&directory_[cell]);
        continue;
      }
      for (const uint32_t server : placement.holders_of(shards[cell]))
        held_[server].push_back(&directory_[cell]);
    }
    for (const Queue& held : held_) shipment_.cells_held += held.size();
  }

  Shipment run() {
    std::vector<Queue> missing(held_.size());
    send_all(held_, Operation::kFindMissing,
             [&](size_t server, std::span<const Entry* const> cells, Bytes reply) {
               for (size_t i = 0; i < cells.size(); ++i) {
                 if (i >= reply.size() || reply[i] != std::byte{0}) missing[server].push_back(cells[i]);
               }
             });
    send_all(missing, Operation::kStore, [&](size_t, std::span<const Entry* const> cells, Bytes) {
      shipment_.cells_sent += cells.size();
    });
    for (size_t server = 0; server < held_.size(); ++server) {
      ByteWriter serials;
      for (const Entry* entry : held_[server]) serials.put(entry->ref.serial);
      if (!shipment_.failures[server])
        servers_.retain_after_commit({placement_.servers[server], serials.release()});
    }
    return shipment_;
  }

 private:
  Message request_for(Operation operation, std::span<const Entry* const> cells) {
    RecordBuilder request;
    for (const Entry* entry : cells) {
      request.put(entry->ref);
      if (operation != Operation::kStore) continue;
      Message blob;
      BlobReader(store_, cell_key(entry->ref.serial)).copy(0, entry->bytes % kMaxBlobBytes, blob);
      request.put_counted(blob);
    }
    return request.release();
  }

  template <class Take>
  void send_all(std::vector<Queue> queues, Operation operation, Take&& take) {
    for (uint64_t sent = 0;;) {
      if (operation == Operation::kStore) report_progress("sending cells", sent, shipment_.cells_held);
      std::vector<Call> calls;
      std::vector<std::pair<size_t, std::vector<const Entry*>>> loads;
      for (size_t server = 0; server < queues.size(); ++server) {
        if (queues[server].empty() || shipment_.failures[server]) continue;
        loads.emplace_back(server,
                           take_some(queues[server],
                                     operation == Operation::kStore ? kBytesInMessage : kBytesCheckedAtOnce));
        calls.push_back({placement_.servers[server], request_for(operation, loads.back().second)});
      }
      if (calls.empty()) return;
      servers_.exchange(placement_.token, operation, calls);
      for (size_t i = 0; i < calls.size(); ++i) {
        const auto& [server, cells] = loads[i];
        const std::optional<Error>& failure = shipment_.failures[server] = calls[i].failure;
        if (failure && insist_) throw Error(*failure);
        if (!failure) take(server, cells, calls[i].reply);
        sent += cells.size();
      }
    }
  }

  ChunkStore& store_;
  std::vector<Entry> directory_;
  const Placement& placement_;
  WritableServers& servers_;
  bool insist_;
  std::vector<Queue> held_;
  Shipment shipment_;
};

// Reads every chunk, so a damaged cell counts as missing and is sent again.
bool holds(ChunkStore& cells, CellRef ref) {
  try {
    const Cell cell(cells, ref);
    const std::optional<Estimates> estimates = Estimates::of(cells, cell);
    const uint64_t bytes = cell.bytes() + (estimates ? estimates->bytes() : 0);
    BlobReader blob(cells, cell_key(ref.serial));
    for (uint64_t offset = 0; offset < bytes; offset += kChunkBytes)
      blob.view(offset, std::min<uint64_t>(kChunkBytes, bytes - offset));
    return true;
  } catch (const Unreadable&) {
    return false;
  }
}

}  // namespace

Shipment ship(const Stored& stored, const Placement& placement, WritableServers& servers, bool insist) {
  return Shipper(stored, placement, servers, insist).run();
}

Message find_missing(ChunkStore& cells, Bytes request) {
  Message missing;
  for (RecordParser record(request, cells); !record.at_end();) {
    check_interrupts();
    missing.push_back(holds(cells, record.take<CellRef>()) ? std::byte{0} : std::byte{1});
  }
  return missing;
}

void store_cells(ChunkStore& cells, Bytes request) {
  std::set<uint32_t> written;
  Message blob;
  for (RecordParser record(request, cells); !record.at_end();) {
    check_interrupts();
    const uint32_t serial = record.take<CellRef>().serial;
    record.take_counted(blob);
    record.require(written.insert(serial).second, "A cell was sent twice.");
    write_blob(cells, cell_key(serial), blob);
  }
}

std::vector<uint32_t> retained_serials(const ChunkStore& cells, Bytes request) {
  std::vector<uint32_t> serials;
  for (RecordParser record(request, cells); !record.at_end();) serials.push_back(record.take<uint32_t>());
  sort_without_repeats(serials);
  return serials;
}

}  // namespace roadnet::hiti
