#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace d2m::text_protocol {

/// Literal text with any number of `{id}` and at most one `{value}`. It both writes a line and matches one. With one
/// gap there is nothing to backtrack over, so a match takes linear time.
class Template {
 public:
  /// Throws std::invalid_argument with the reason.
  Template(std::string_view text, int id);

  bool has_value() const { return has_value_; }
  /// Whether it would match any line at all.
  bool is_bare() const { return has_value_ && before_.empty() && after_.empty(); }
  /// How many letters stand before the value.
  std::size_t letters() const;

  std::string with_code(std::string_view code) const;
  std::string with_number(std::int64_t value) const;

  /// What stands in the value's place, without padding. Letter case is ignored, and so are spaces that separate
  /// nothing.
  std::optional<std::string_view> match(std::string_view line) const;
  std::optional<std::int64_t> number_in(std::string_view value) const;

  /// The rest of it, if it has this start and more than a value remains.
  std::optional<Template> behind(std::string_view start) const;
  /// Its words as they may stand within another reply: without this start and the id, and with any words after them.
  Template wording(std::string_view start) const;

 private:
  std::string before_;
  std::string after_;
  std::string format_;
  std::size_t id_end_ = 0;  ///< in `before_`
  bool has_value_ = false;
};

}  // namespace d2m::text_protocol
