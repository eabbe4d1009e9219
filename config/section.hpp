#pragma once

#include <functional>
#include <string>
#include <vector>

#include "config/entry.hpp"
#include "config/problem.hpp"

namespace d2m {

/// Reads the keys of one table, whatever their letter case, and records what is wrong with them.
class Section {
 public:
  /// Keys that the table lacks are taken from `defaults`.
  Section(const Entry* table, std::string path, Problems& problems, const Section* defaults = nullptr);

  Section child(const std::string& key);

  /// Hands the key's entry to `use`, if there is one, and records a BadValue that it throws. True if all went well.
  bool entry(const std::string& key, const std::function<void(const Entry&)>& use);
  /// The same for a single value, as trimmed text.
  bool value(const std::string& key, const std::function<void(const std::string&)>& use);
  /// The same for each value of a list. A single value is a list of one.
  void values(const std::string& key, const std::function<void(const std::string&)>& use);
  /// Like `values`, for a list that may take many lines: a problem gets the line of its value.
  void long_list(const std::string& key, const std::function<void(const std::string&)>& use);

  /// Assigns what `parse` makes of the key's value.
  template <typename Target, typename Parse>
  bool read(const std::string& key, Target& target, const Parse& parse) {
    return value(key, [&](const std::string& text) { target = parse(text); });
  }

  bool has(const std::string& key) const { return find(key) != nullptr || inherits(key); }
  bool inherits(const std::string& key) const;

  /// Records a problem at a key, or at the table if it has no such key.
  void report(const std::string& key, std::string message) const;
  /// The same for what does not keep the bridge from running.
  void warn(const std::string& key, std::string message) const;
  /// Reports the keys that nothing has asked for.
  void report_unknown_keys() const;

  const std::vector<Entry>& entries() const;
  Problems& problems() const { return problems_; }

 private:
  const Entry* find(const std::string& key) const;
  std::string path_of(std::string_view key) const;

  const Entry* table_;
  std::string path_;
  Problems& problems_;
  const Section* defaults_;
  std::vector<std::string> known_keys_;
};

/// An entry's value as trimmed text. Throws BadValue for a list or table.
std::string single_value(const Entry& entry);

/// An entry's text with its spaces. Throws BadValue unless it is in quotes, since 010 would lose its zero.
std::string exact_text(const Entry& entry);

/// "; did you mean …?" if a candidate is near, or else the whole list.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace d2m
