#pragma once

#include <map>

#include "config/entry.hpp"
#include "config/problem.hpp"

namespace d2m {

/// Displays from a spreadsheet: a column `id`, and display keys as further columns.
class Inventory {
 public:
  Inventory() = default;
  /// `encoding`, if any, is for a file that is not Unicode. What is wrong with the file as a table goes to `problems`.
  Inventory(std::string_view content, std::string file, const std::string& encoding, Problems& problems);

  /// A table for each row, as [displays] would hold it, with the row for its line.
  const std::vector<Entry>& displays() const { return displays_; }
  /// Turns a problem with such a table into one that names file, row and column.
  Problem locate(Problem problem) const;

 private:
  void read_row(const std::vector<std::string>& cells, int row, Problems& problems);
  void note_passwords(const std::vector<std::string>& cells, int row);
  std::string without_passwords(std::string message, int row, std::size_t column) const;
  Problem problem_at(int row, std::size_t column, std::string message) const;

  std::string file_;
  std::vector<std::string> keys_;  ///< by column
  int header_row_ = 0;
  std::vector<Entry> displays_;

  struct RowWithPassword {
    std::string text;
    std::size_t first_column;  ///< that may hold a part of it
  };
  std::map<int, RowWithPassword> rows_with_passwords_;
};

}  // namespace d2m
