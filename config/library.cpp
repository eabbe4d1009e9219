#include "config/library.hpp"

#include <mutex>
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

std::vector<std::string> names_in(const std::string& folder) {
  std::vector<std::string> names;
  for (const auto& [path, text] : shipped_files()) {
    if (path.starts_with(folder + "/")) names.push_back(std::filesystem::path{path}.stem());
  }
  return names;
}

/// Null if the folder has no such file.
const std::string* path_of_shipped(const std::string& folder, std::string_view name) {
  static const auto by_folded_name = [] {
    std::map<std::pair<std::string, std::string>, const std::string*> paths;
    for (const auto& [path, text] : shipped_files()) {
      const std::filesystem::path parts{path};
      paths.emplace(std::pair{parts.parent_path().string(), fold(parts.stem().string())}, &path);
    }
    return paths;
  }();
  const auto found = by_folded_name.find({folder, fold(name)});
  return found == by_folded_name.end() ? nullptr : found->second;
}

/// A file is read when it is first used, since a site needs few of them.
SharedProtocol shipped_file(const std::string& folder, std::string_view name) {
  static std::map<std::string, SharedProtocol> read;
  static std::recursive_mutex turn;
  const auto* found = path_of_shipped(folder, name);
  if (found == nullptr) return nullptr;
  const auto& path = *found;
  const std::lock_guard lock{turn};
  if (read.contains(path)) return read.at(path);
  Problems problems;
  Library library{{}, problems};
  auto protocol = read_model_file(shipped_files().at(path), path, folder == "profiles" ? &library : nullptr, problems);
  if (!problems.empty()) throw std::logic_error{to_text(problems.front())};
  return read[path] = std::move(protocol);
}

std::vector<SharedProtocol> all_of(const std::vector<std::string>& names, SharedProtocol (*find)(std::string_view)) {
  std::vector<SharedProtocol> all(names.size());
  std::ranges::transform(names, all.begin(), find);
  return all;
}

}  // namespace

SharedProtocol Library::protocol(std::string_view name_or_path) {
  if (is_path(name_or_path)) return from_file(name_or_path, false);
  if (auto found = shipped_protocol(name_or_path)) return found;
  if (shipped_files().contains("profiles/" + lower(name_or_path) + ".toml")) {
    throw BadValue{in_quotes(name_or_path) + " is a profile, not a protocol"};
  }
  throw BadValue{"unknown protocol " + in_quotes(name_or_path) + suggestion(name_or_path, shipped_protocol_names())};
}

SharedProtocol Library::profile(std::string_view name_or_path) {
  if (is_path(name_or_path)) return from_file(name_or_path, true);
  if (auto found = shipped_profile(name_or_path)) return found;
  if (shipped_protocol(name_or_path)) throw BadValue{in_quotes(name_or_path) + " is a protocol, not a profile"};
  throw BadValue{"unknown profile " + in_quotes(name_or_path) + suggestion(name_or_path, names_in("profiles"))};
}

SharedProtocol Library::from_file(std::string_view path, bool profile) {
  const auto file = (folder_ / parse_label(path)).lexically_normal();
  const std::pair key{file.string(), profile};
  if (const auto known = files_.find(key); known != files_.end()) return known->second;
  Library beside{file.parent_path(), problems_};
  return files_[key] = read_model_file(read_file(file), file, profile ? &beside : nullptr, problems_);
}

SharedProtocol shipped_protocol(std::string_view name) {
  const auto* with_driver = find_protocol(name);
  return with_driver != nullptr ? SharedProtocol{SharedProtocol{}, with_driver}  // owning nothing
                                : shipped_file("protocols", name);
}

SharedProtocol shipped_profile(std::string_view name) { return shipped_file("profiles", name); }

bool is_shipped(const Protocol& protocol) {
  const auto shipped = shipped_protocol(protocol.name);
  return shipped && shipped->source == protocol.source;
}

const std::vector<SharedProtocol>& shipped_protocols() {
  static const auto all = all_of(shipped_protocol_names(), shipped_protocol);
  return all;
}

const std::vector<SharedProtocol>& shipped_profiles() {
  static const auto all = all_of(names_in("profiles"), shipped_profile);
  return all;
}

std::vector<std::string> shipped_protocol_names() {
  std::vector<std::string> names;
  for (const auto* protocol : protocols()) names.push_back(protocol->name);
  for (auto& name : names_in("protocols")) names.push_back(std::move(name));
  return names;
}

bool names_lan_wiring(const std::string& wiring) {
  if (!is_one_of(lower(wiring), {"lan", "serial"})) throw BadValue{in_quotes(wiring) + " is neither lan nor serial"};
  return lower(wiring) == "lan";
}

SharedProtocol with_wiring(const SharedProtocol& protocol, const std::string& wiring, std::optional<int> tcp_port) {
  const bool lan = wiring.empty() ? tcp_port && tcp_port == protocol->tcp_port : names_lan_wiring(wiring);
  if (!lan || !protocol->on_lan) return protocol;
  if (!tcp_port) throw BadValue{"lan is for the display's own network port, written tcp://host"};
  return protocol->on_lan;
}

}  // namespace d2m
