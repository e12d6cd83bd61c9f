// How to log in to a foreign server: by its options and a user mapping, under the rules of postgres_fdw.
#pragma once

#include "pg/runtime/guard.h"

namespace roadnet::pg {

struct Login {
  Oid server = InvalidOid;
  Oid mapping = InvalidOid;
  std::vector<std::pair<std::string, std::string>> options;  // for libpq
  bool needs_password = false;

  // Throws an Error, never a PostgresError, if the role has no way in.
  static Login of(const std::string& server, Oid role);
  // The text without the user's name and password.
  std::string scrub(std::string text) const;
};

Error password_required(const std::string& server, const char* detail);
void require_usage(const std::string& server, Oid role);

}  // namespace roadnet::pg
