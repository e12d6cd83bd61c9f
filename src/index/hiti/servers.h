// What the coordinator needs of the other servers.
#pragma once

#include <optional>
#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace roadnet::hiti {

using Message = std::vector<std::byte>;

// Part of the interface between releases, as the form of each message is.
enum class Operation : int32_t {
  kSearchInFirstForm = 1,  // as a coordinator of release 0.1.0 asks
  kFindMissing,
  kStore,
  kRetain,
  kSearch,
};

struct Call {
  std::string server;
  Message request;
  Message reply{};
  std::optional<Error> failure{};
};

class Servers {
 public:
  virtual ~Servers() = default;

  // Has all the calls, each to another server, in flight together. Each ends with a reply or a failure.
  virtual void exchange(uint64_t token, Operation operation, std::span<Call> calls) = 0;
  virtual bool has_failed_lately(const std::string& server) const = 0;
  // Tells the user of a failure that did no harm.
  virtual void pass_over(const Error& failure) = 0;
  // Whether a newer version of the index than the caller's has been committed.
  virtual bool is_superseded() = 0;
};

class WritableServers : public Servers {
 public:
  // The same for every placement of this network by this database.
  virtual uint64_t own_token() const = 0;
  // Sends a kRetain if the transaction commits, in place of any earlier one for that server.
  virtual void retain_after_commit(Call call) = 0;
};

}  // namespace roadnet::hiti
