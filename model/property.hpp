#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/time.hpp"
#include "model/value.hpp"

namespace d2m {

enum class Type { on_off, level, choice, count, text, action };

/// How often a readable property is read. `identity` is once per connection and power-on. `rare` is for what is set at
/// installation: it is read when nothing else is due, at a tenth of the rate of `settings`.
enum class Poll { status, settings, diagnostics, identity, rare };

/// How a front end shows a property. An obscure one starts disabled.
enum class Prominence { obscure, common, main };

/// What an action may change. That much is read again, and after `everything` what cannot be read is forgotten.
enum class Reach { status, settings, everything };

/// A token and its code on the wire. Binary protocols spell codes in upper-case hex. A token may be listed again with
/// further codes that are understood but never sent.
struct Option {
  std::string token;
  std::string code;
};

/// Turns what a user typed into a text property's one spelling, or refuses it.
using TextParser = std::optional<std::string> (*)(std::string_view);

struct RowDetails;

/// One row of a protocol's table.
struct Property {
  std::string name;
  Type type = Type::level;
  Poll poll = Poll::settings;
  std::string read_code;           ///< empty: cannot be read
  std::string write_code;          ///< empty: cannot be written
  std::string reply_code;          ///< for a protocol from a file: the pattern of the answer
  std::vector<Option> own_writes;  ///< likewise: tokens, each with a request of its own in place of `write_code`
  std::shared_ptr<const RowDetails> details;  ///< likewise: whatever else the file says
  std::vector<Option> options;
  std::int64_t min = 0;
  std::int64_t max = 100;
  std::int64_t step = 1;
  std::int64_t rounding = 0;  ///< the display rounds a level to steps of its own, of at most this size
  std::string unit;
  std::optional<std::size_t> field;  ///< its place in a block; fields that share a write code are written together
  TextParser parse = nullptr;
  std::string format;  ///< what `parse` accepts, for people
  std::string note;    ///< for the reference docs

  // Behaviour. What a name has on every protocol is in meanings.cpp.
  bool switches_power = false;
  bool takes_input_names = false;
  bool polled_in_standby = false;
  bool stale_in_standby = true;     ///< in standby, its last value says nothing about the present
  bool cleared_in_standby = false;  ///< a live measurement, whose last value would mislead
  bool needs_allow = false;
  bool command_line_only = false;
  bool drifts = false;            ///< a time of day, so a read-back need only be near the write
  bool describes_device = false;  ///< discovery shows it as a fact about the device
  Reach changes = Reach::settings;
  Prominence prominence = Prominence::obscure;
  std::string icon;          ///< in Home Assistant
  std::string device_class;  ///< likewise, for a switch
  Duration pause_after_write{};
  int handling = 0;  ///< a value of the driver's own enumeration, if the row needs more than its usual exchange

  template <typename Handling>
  bool is(Handling special) const {
    return handling == static_cast<int>(special);
  }
  bool readable() const { return !read_code.empty(); }
  bool writable() const { return !write_code.empty(); }

  /// The distinct tokens, in table order.
  std::vector<std::string> tokens() const;
  /// The code to send for a switch, choice or action.
  const std::string& code_of(const Value& value) const;
  /// The switch state or token that a code stands for, or `unknown_<code>`.
  Value value_of(std::string_view code) const;
  bool knows_code(std::string_view code) const;

  // These let a table row read as one expression.
  Property&& read(std::string code) &&;
  Property&& write(std::string code) &&;
  Property&& read_write(const std::string& code) &&;
  /// A further code for a token, which is understood but never sent.
  Property&& also(std::string token, std::string code) &&;
  Property&& range(std::int64_t lowest, std::int64_t highest) &&;
  Property&& in_steps_of(std::int64_t size) &&;
  Property&& in_block(std::size_t place) &&;
  Property&& polled(Poll poll_class) &&;
  Property&& typed_as(std::string description, TextParser parser) &&;
  Property&& noted(std::string text) &&;
  Property&& on_command_line_only() &&;
  Property&& drifting() &&;
  Property&& also_in_standby() &&;
  Property&& then_pausing(Duration pause) &&;
  template <typename Handling>
  Property&& handled_as(Handling special) && {
    handling = static_cast<int>(special);
    return std::move(*this);
  }
};

// Each sets the behaviour that the property's name has on every protocol.
Property on_off(std::string name, std::string on_code = "01", std::string off_code = "00");
Property level(std::string name);
Property choice(std::string name, std::vector<Option> options);
Property count(std::string name, std::string unit = {});
Property text(std::string name);
/// With one option of an empty token, the action takes any payload.
Property action(std::string name, std::vector<Option> options = {{"", ""}});

using PropertyTable = std::vector<Property>;

const Property* find_property(const PropertyTable& table, std::string_view name);
const Property* find_by_read_code(const PropertyTable& table, std::string_view code);
const Property* find_by_write_code(const PropertyTable& table, std::string_view code);

/// The type as `info` and the docs name it: switch, level, choice, text, reading or action.
std::string_view type_name(const Property& property);
/// "read", "write" or "read_write".
std::string_view access_name(const Property& property);

}  // namespace d2m
