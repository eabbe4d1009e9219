#include "config/section.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace d2m {
namespace {

bool same_key(std::string_view written, std::string_view key) {
  const auto plain = [](char c) { return c == '-' ? '_' : c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; };
  return std::ranges::equal(written, key, {}, plain, plain);
}

}  // namespace

Section::Section(const Entry* table, std::string path, Problems& problems, const Section* defaults)
    : table_{table}, path_{std::move(path)}, problems_{problems}, defaults_{defaults} {
  if (table_ == nullptr || table_->kind == Entry::table) return;
  problems_.push_back({{}, table_->line, path_, "must be a table, written [" + path_ + "]"});
  table_ = nullptr;
}

Section Section::child(const std::string& key) {
  known_keys_.push_back(key);
  return {find(key), path_of(key), problems_};
}

bool Section::entry(const std::string& key, const std::function<void(const Entry&)>& use) {
  known_keys_.push_back(key);
  const auto* found = inherits(key) ? defaults_->find(key) : find(key);
  if (found == nullptr) return false;
  try {
    use(*found);
    return true;
  } catch (const BadValue& bad) {
    report(key, bad.message);
    return false;
  }
}

bool Section::value(const std::string& key, const std::function<void(const std::string&)>& use) {
  return entry(key, [&](const Entry& found) { use(single_value(found)); });
}

void Section::values(const std::string& key, const std::function<void(const std::string&)>& use) {
  entry(key, [&](const Entry& found) {
    if (found.kind != Entry::list) return use(single_value(found));
    for (const auto& item : found.children) {
      try {
        use(single_value(item));
      } catch (const BadValue& bad) {
        report(key, bad.message);
      }
    }
  });
}

void Section::long_list(const std::string& key, const std::function<void(const std::string&)>& use) {
  entry(key, [&](const Entry& found) {
    if (found.kind != Entry::list) return use(single_value(found));
    for (const auto& item : found.children) {
      try {
        use(single_value(item));
      } catch (const BadValue& bad) {
        report(key, bad.message);
        problems_.back().line = item.line;
      }
    }
  });
}

bool Section::inherits(const std::string& key) const {
  return defaults_ != nullptr && find(key) == nullptr && defaults_->has(key);
}

void Section::report(const std::string& key, std::string message) const {
  if (inherits(key)) return defaults_->report(key, std::move(message));
  const auto* place = find(key) != nullptr ? find(key) : table_;
  problems_.push_back({{}, place != nullptr ? place->line : 0, path_of(key), std::move(message)});
}

void Section::warn(const std::string& key, std::string message) const {
  report(key, std::move(message));
  problems_.back().warning = true;
}

void Section::report_unknown_keys() const {
  for (const auto& entry : entries()) {
    const auto known = std::ranges::find_if(known_keys_, [&](const auto& key) { return same_key(entry.key, key); });
    if (known == known_keys_.end()) {
      const auto hint = entry.key == "inventory" ? "; it belongs at the top of the file, before any [table]"
                                                 : suggestion(entry.key, known_keys_);
      problems_.push_back({{}, entry.line, path_of(entry.key), "unknown key" + hint});
    } else if (const auto* first = find(*known); first != &entry) {
      problems_.push_back({{}, entry.line, path_of(entry.key), "already set on line " + std::to_string(first->line)});
    }
  }
}

const std::vector<Entry>& Section::entries() const {
  static const std::vector<Entry> none;
  return table_ != nullptr ? table_->children : none;
}

const Entry* Section::find(const std::string& key) const {
  const auto found = std::ranges::find_if(entries(), [&](const Entry& entry) { return same_key(entry.key, key); });
  return found == entries().end() ? nullptr : &*found;
}

std::string Section::path_of(std::string_view key) const {
  return path_ + (path_.empty() || key.empty() ? "" : ".") + printable(key);
}

std::string single_value(const Entry& entry) {
  if (entry.kind == Entry::list || entry.kind == Entry::table) throw BadValue{"takes one value, not a list or table"};
  return std::string{trim(entry.text)};
}

std::string exact_text(const Entry& entry) {
  if (entry.kind != Entry::quoted) throw BadValue{"takes text in quotes"};
  return entry.text;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  if (const auto near = nearest(word, candidates)) return "; did you mean \"" + *near + "\"?";
  return "; known: " + join(candidates);
}

}  // namespace d2m
