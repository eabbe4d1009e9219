#pragma once

#include <ctime>
#include <memory>

#include "drivers/exchange.hpp"
#include "model/property.hpp"

namespace d2m::k_ascii {

/// Date and time are read and written one field at a time, a letter and two digits, while the clock runs on.
/// This holds no state, and its steps outlive it.
class Clock {
 public:
  /// What it needs of the driver.
  class Fields {
   public:
    virtual ~Fields() = default;
    /// `head` is a command and a field's letter, and `next` gets the digits.
    virtual Step read_field(const Bytes& head, std::function<Step(const Bytes&)> next) = 0;
    virtual Step write_field(const Bytes& body) = 0;
    virtual void stated(const Property& row, const std::string& value) = 0;
    virtual std::tm local_time() const = 0;
  };

  Clock(Fields& fields, const Property& date, const Property& time) : fields_{fields}, date_{date}, time_{time} {}

  Step read(const Property& row) const;
  Step write_date(const std::string& date) const;
  Step write_time(const std::string& time, std::size_t field = 0) const;
  /// Writes the local time, and ends `refused` if the display then states another.
  Step sync(int attempt = 1) const;

 private:
  using Text = std::shared_ptr<std::string>;

  Step read_into(const Property& row, const Text& text) const;
  Step read_fields(const Property& row, const Text& text, std::string_view letters) const;
  Step check_against(const std::tm& written) const;

  Fields& fields_;
  const Property& date_;
  const Property& time_;
};

}  // namespace d2m::k_ascii
