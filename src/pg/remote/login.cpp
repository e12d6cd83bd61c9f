#include "pg/remote/login.h"

#include <libpq-fe.h>

#include <set>

#include "pg/runtime/relation.h"

extern "C" {
#include <catalog/pg_foreign_server.h>
#include <commands/defrem.h>
#include <foreign/foreign.h>
}

namespace roadnet::pg {
namespace {

bool is_for_libpq(const std::string& option) {
  static const std::set<std::string> keywords = [] {
    const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> all(PQconninfoParse("", nullptr),
                                                                           PQconninfoFree);
    if (!all) throw std::bad_alloc();
    std::set<std::string> found;
    for (const PQconninfoOption* known = all.get(); known->keyword != nullptr; ++known)
      found.insert(known->keyword);
    return found;
  }();
  return keywords.contains(option);
}

// Only that wrapper's validator keeps ordinary roles from options such as a superuser's certificate.
const ForeignServer& find_server(const std::string& name) {
  const ForeignServer* server = call([&] { return GetForeignServerByName(name.c_str(), true); });
  if (server == nullptr) {
    throw Error(sqlstate::kUndefinedObject, concat("server \"", name, "\" does not exist"),
                "Make it with CREATE SERVER ... FOREIGN DATA WRAPPER postgres_fdw.");
  }
  const char* validator =
      call([&] { return get_func_name(GetForeignDataWrapper(server->fdwid)->fdwvalidator); });
  if (validator == nullptr || std::string_view(validator) != "postgres_fdw_validator") {
    throw Error(sqlstate::kWrongObject, concat("server \"", name, "\" is not a PostgreSQL server"),
                "Use a server of the wrapper postgres_fdw.");
  }
  return *server;
}

bool has_mapping(Oid role, Oid server) {
  return call([&] {
    return SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role), ObjectIdGetDatum(server));
  });
}

}  // namespace

Error password_required(const std::string& server, const char* detail) {
  return {sqlstate::kPasswordRequired, concat("password is required for server \"", server, "\""),
          "Put a password that the server asks for in the user mapping, or have a superuser set "
          "password_required to 'false' there.",
          detail};
}

Login Login::of(const std::string& server, Oid role) {
  const ForeignServer& found = find_server(server);
  if (!has_mapping(role, found.serverid) && !has_mapping(InvalidOid, found.serverid)) {
    throw Error(sqlstate::kUndefinedObject, concat("user mapping not found for server \"", server, "\""),
                "Make one with CREATE USER MAPPING.");
  }
  const UserMapping* mapping = call([&] { return GetUserMapping(role, found.serverid); });
  Login login{found.serverid, mapping->umid, {}, !call([&] { return superuser_arg(role); })};
  bool has_password = false;
  for (const List* options : {found.options, mapping->options}) {
    for (int i = 0; i < list_length(options); ++i) {
      auto* option = static_cast<DefElem*>(list_nth(options, i));
      const std::string name = option->defname;
      const std::string value = call([&] { return defGetString(option); });
      if (name == "password_required") login.needs_password &= call([&] { return defGetBoolean(option); });
      has_password |= name == "password" && !value.empty();
      if (is_for_libpq(name)) login.options.emplace_back(name, value);
    }
  }
  if (login.needs_password && !has_password)
    throw password_required(server, "Only superusers may connect without one.");
  return login;
}

std::string Login::scrub(std::string text) const {
  const std::string mask = "***";
  for (const auto& [name, value] : options) {
    if (value.empty() || (name != "user" && !name.ends_with("password"))) continue;
    const std::string secret = name == "user" ? concat('"', value, '"') : value;
    for (size_t at = text.find(secret); at != std::string::npos; at = text.find(secret, at + mask.size()))
      text.replace(at, secret.size(), mask);
  }
  while (text.ends_with('\n')) text.pop_back();
  return text;
}

void require_usage(const std::string& server, Oid role) {
  if (has_right(ForeignServerRelationId, find_server(server).serverid, role, ACL_USAGE)) return;
  throw Error(sqlstate::kNoPrivilege, concat("permission denied for foreign server \"", server, "\""),
              "Ask its owner for the USAGE privilege.");
}

}  // namespace roadnet::pg
