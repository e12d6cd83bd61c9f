#pragma once

#include <optional>
#include <set>
#include <string>

#include "profile/mode.h"

namespace roadnet::import {

// Empty where libpq's own default applies.
struct Login {
  std::string database;
  std::string host;
  std::string port;
  std::string user;
  bool may_ask_password = true;
};

struct Options {
  std::string file;
  std::string name;
  std::string schema;
  std::set<Mode> modes;
  bool replace = false;
  bool allow_loss = false;
  bool cascade = false;
  bool quiet = false;
  Login login;
};

// Nothing if the arguments only asked for the help or the version, which is then printed.
std::optional<Options> parse_options(int count, char** arguments);

}  // namespace roadnet::import
