#include "config/secret.hpp"

#include "config/text_file.hpp"
#include "config/values.hpp"

namespace d2m {
namespace {

std::string decode_secret(std::string_view bytes, const std::string& path) {
  try {
    return decode_text(bytes);
  } catch (const BadValue&) {
    throw BadValue{in_quotes(path) + " is not UTF-8; save it as UTF-8"};  // without naming the byte
  }
}

}  // namespace

std::string read_secret(Section& section, const std::string& key, const std::filesystem::path& folder,
                        bool overridden) {
  const auto file_key = key + "_file";
  std::string secret;
  section.entry(key, [&](const Entry& entry) { secret = exact_text(entry); });
  section.value(file_key, [&](const std::string& path) {
    const bool both = section.has(key) && section.inherits(key) == section.inherits(file_key);
    if (both) throw BadValue{"set either " + key + " or " + file_key + ", not both"};
    if (overridden || (section.has(key) && !section.inherits(key))) return;
    const auto text = decode_secret(read_file(folder / path), path);
    secret = text.substr(0, text.find('\n'));
    if (secret.empty()) throw BadValue{"the first line of " + in_quotes(path) + " is empty"};
  });
  return secret;
}

}  // namespace d2m
