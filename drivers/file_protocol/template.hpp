#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace d2m::file_protocol {

/// How closely a line must follow a template.
enum class Spelling {
  loose,  ///< letter case is ignored, and so are spaces that separate nothing
  exact,
  hex,  ///< exact, and ? is any digit; the line is a binary message in hex
};

/// Literal text with any number of `{id}` and `{any}`, and at most one `{value}`. It both writes a line and matches
/// one. Each gap ends where the text behind it first occurs, so nothing is tried twice and a match takes linear time.
class Template {
 public:
  /// Throws std::invalid_argument with the reason.
  Template(std::string_view text, int id, Spelling spelling = Spelling::loose);

  bool has_value() const { return has_value_; }
  bool has_gaps() const { return !lead_.empty() || !trail_.empty(); }
  /// Whether nothing but the value is needed to match it.
  bool is_bare() const;
  /// How many letters stand before the value.
  std::size_t letters() const;
  /// The fixed text with which a line must start.
  const std::string& start() const { return lead_.empty() ? before_ : lead_.front().text; }
  bool starts_with_id() const { return starts_with_id_; }
  /// Of the value; zero if it has none.
  std::size_t width() const;

  std::string with_code(std::string_view code) const;
  std::string with_number(std::int64_t value) const;

  /// What stands in the value's place, without padding.
  std::optional<std::string_view> match(std::string_view line) const;
  std::optional<std::int64_t> number_in(std::string_view value) const;

  /// The rest of it, if it has this start and more than a value remains.
  std::optional<Template> behind(std::string_view start) const;
  /// Its words as they may stand within another reply: without this start and the id, and with any words after them.
  Template wording(std::string_view start) const;

 private:
  /// Fixed text beside a gap, and what a simulator puts into that gap.
  struct Piece {
    std::string text;
    std::string sample;
  };

  void add_gap(std::string_view sample);
  std::string& open_literal() { return !has_value_ ? before_ : trail_.empty() ? after_ : trail_.back().text; }
  bool take_start(std::string_view fixed, std::string_view& line) const;
  bool take_end(std::string_view fixed, std::string_view& line) const;
  std::optional<std::string_view> take_up_to(std::string_view fixed, std::string_view& line) const;
  std::optional<std::string_view> take_value(std::string_view& line) const;
  std::string_view without_padding(std::string_view value) const;

  std::vector<Piece> lead_;  ///< each is followed by its gap
  std::string before_;
  std::string after_;
  std::vector<Piece> trail_;  ///< each follows its gap
  std::string format_;
  char fill_ = ' ';
  std::size_t id_end_ = 0;  ///< in `before_`
  std::size_t id_end_in_start_ = 0;
  bool starts_with_id_ = false;
  bool has_value_ = false;
  Spelling spelling_;
};

}  // namespace d2m::file_protocol
