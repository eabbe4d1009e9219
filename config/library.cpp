#include "config/library.hpp"

#include <stdexcept>

#include "config/model_file.hpp"
#include "config/section.hpp"
#include "config/shipped_files.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "drivers/catalogue.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

bool is_path(std::string_view text) {
  return text.find('/') != std::string_view::npos || lower(text).ends_with(".toml");
}

const std::string& own_name(const SharedProtocol& protocol) {
  return protocol->profile.empty() ? protocol->name : protocol->profile;
}

SharedProtocol named(const std::vector<SharedProtocol>& all, std::string_view name) {
  const auto found = std::ranges::find(all, fold(name), [](const auto& one) { return fold(own_name(one)); });
  return found == all.end() ? nullptr : *found;
}

std::vector<std::string> names_of(const std::vector<SharedProtocol>& all) {
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), own_name);
  return names;
}

std::vector<SharedProtocol> read_shipped(const std::string& folder, std::vector<SharedProtocol> all) {
  for (const auto& [path, text] : shipped_files()) {
    if (!path.starts_with(folder + "/")) continue;
    Problems problems;
    Library library{{}, problems};
    all.push_back(read_model_file(text, path, folder == "profiles" ? &library : nullptr, problems));
    if (!problems.empty()) throw std::logic_error{to_text(problems.front())};
  }
  return all;
}

}  // namespace

SharedProtocol Library::protocol(std::string_view name_or_path) {
  if (is_path(name_or_path)) return from_file(name_or_path, false);
  if (auto found = named(shipped_protocols(), name_or_path)) return found;
  if (shipped_files().contains("profiles/" + lower(name_or_path) + ".toml")) {
    throw BadValue{in_quotes(name_or_path) + " is a profile, not a protocol"};
  }
  throw BadValue{"unknown protocol " + in_quotes(name_or_path) + suggestion(name_or_path, shipped_protocol_names())};
}

SharedProtocol Library::profile(std::string_view name_or_path) {
  if (is_path(name_or_path)) return from_file(name_or_path, true);
  if (auto found = named(shipped_profiles(), name_or_path)) return found;
  if (named(shipped_protocols(), name_or_path))
    throw BadValue{in_quotes(name_or_path) + " is a protocol, not a profile"};
  throw BadValue{"unknown profile " + in_quotes(name_or_path) + suggestion(name_or_path, names_of(shipped_profiles()))};
}

SharedProtocol Library::from_file(std::string_view path, bool profile) {
  const auto file = (folder_ / parse_label(path)).lexically_normal();
  const std::pair key{file.string(), profile};
  if (const auto known = files_.find(key); known != files_.end()) return known->second;
  Library beside{file.parent_path(), problems_};
  return files_[key] = read_model_file(read_file(file), file, profile ? &beside : nullptr, problems_);
}

const std::vector<SharedProtocol>& shipped_protocols() {
  static const auto all = [] {
    std::vector<SharedProtocol> with_drivers;
    for (const auto* protocol : protocols()) with_drivers.emplace_back(SharedProtocol{}, protocol);  // owning nothing
    return read_shipped("protocols", std::move(with_drivers));
  }();
  return all;
}

const std::vector<SharedProtocol>& shipped_profiles() {
  static const auto all = read_shipped("profiles", {});
  return all;
}

std::vector<std::string> shipped_protocol_names() { return names_of(shipped_protocols()); }

}  // namespace d2m
