#include "tests/support/dialogue.hpp"

#include "model/text.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test {
namespace {

const Property& require_property(const Protocol& protocol, std::string_view name) {
  const auto* property = find_property(protocol.properties, name);
  INFO("property " << name);
  REQUIRE(property != nullptr);
  return *property;
}

std::string shown(ByteView bytes) { return to_hex(bytes) + " | " + printable(bytes); }

}  // namespace

Value value_from(const Property& property, const std::string& text) {
  if (property.type == Type::on_off) return text == "ON";
  if (property.type == Type::level || property.type == Type::count) return parse_integer(text).value();
  return text;
}

Dialogue::Dialogue(const Protocol& protocol, DriverOptions options)
    : protocol_{protocol},
      driver_{protocol.make_driver(protocol.properties, std::move(options))},
      framer_{protocol.scan_reply} {}

Dialogue& Dialogue::read(std::string_view name) { return begin(driver_->read(property(name))); }
Dialogue& Dialogue::poll(std::string_view name) { return begin(driver_->poll(property(name))); }
Dialogue& Dialogue::connect() {
  driver_->connected();
  return begin(driver_->greet());
}

Dialogue& Dialogue::rejects(std::string_view reason_part, Duration wait) {
  const auto rejection = driver_->take_rejection();
  REQUIRE(rejection);
  CHECK_CONTAINS(rejection->reason, reason_part);
  CHECK(rejection->wait == wait);
  return *this;
}

Dialogue& Dialogue::probe() { return begin(driver_->probe()); }
Dialogue& Dialogue::prepare() { return begin(driver_->prepare()); }

Dialogue& Dialogue::write(std::string_view name, const std::string& value) {
  return write_together({{std::string{name}, value}});
}

Dialogue& Dialogue::write_from(std::string_view name, const std::string& present, const std::string& value) {
  const auto& target = property(name);
  changes_ = {{&target, value_from(target, value), false, value_from(target, present)}};
  return begin(driver_->write(changes_));
}

Dialogue& Dialogue::write_together(const std::map<std::string, std::string>& values) {
  changes_.clear();
  for (const auto& [name, value] : values) changes_.push_back({&property(name), value_from(property(name), value)});
  return begin(driver_->write(changes_));
}

Dialogue& Dialogue::continue_write() {
  ends(Outcome::unfinished);
  for (auto& change : changes_) change.continued = true;
  return begin(driver_->write(changes_));
}

Dialogue& Dialogue::sends(ByteView request) {
  INFO("expected " << shown(request));
  REQUIRE(shown(driver_->seal(waiting_exchange().request)) == shown(request));
  framer_.expect_echo(request, waiting_exchange().copy_may_be_answer);
  return *this;
}

Dialogue& Dialogue::sends_once(ByteView request) {
  sends(request);
  CHECK_FALSE(waiting_exchange().repeatable);
  return *this;
}

Dialogue& Dialogue::receives(ByteView bytes) {
  framer_.append(bytes);
  do {
    while (const auto frame = framer_.next()) {
      const auto match = step_.exchange ? step_.exchange->match(*frame, parts_) : Match::no;
      if (match == Match::no) {
        driver_->overhear(*frame);
        continue;
      }
      parts_.push_back(*frame);
      if (match != Match::part) complete(std::exchange(parts_, {}));
    }
  } while (framer_.skip_false_start());
  collect_readings();
  return *this;
}

Dialogue& Dialogue::receives_nothing() {
  auto parts = std::exchange(parts_, {});
  complete(waiting_exchange().ends_when_quiet > Duration::zero() ? parts : Frames{});
  collect_readings();
  return *this;
}

Dialogue& Dialogue::ends(Outcome::Status status, std::string_view message_part) {
  INFO((step_.exchange ? "still waiting for an answer to " + shown(step_.exchange->request) : step_.outcome.message));
  REQUIRE_FALSE(step_.exchange.has_value());
  CHECK(step_.outcome.status == status);
  CHECK_CONTAINS(step_.outcome.message, message_part);
  return *this;
}

Dialogue& Dialogue::ends_read_back() {
  ends(Outcome::ok);
  CHECK(step_.outcome.read_back);
  return *this;
}

Dialogue& Dialogue::pauses(Duration length) {
  CHECK(driver_->take_pause() == length);
  return *this;
}

Bytes Dialogue::broadcast(std::string_view name, const std::string& value) const {
  return driver_->broadcast({&property(name), value_from(property(name), value)}).value_or("");
}

Dialogue& Dialogue::reports(const std::string& name, const std::string& value) {
  INFO("reading of " << name);
  REQUIRE(readings_.contains(name));
  CHECK(readings_.at(name) == value);
  return *this;
}

Dialogue& Dialogue::reports_nothing() {
  INFO((readings_.empty() ? "" : "reported " + readings_.begin()->first));
  CHECK(readings_.empty());
  return *this;
}

const Exchange& Dialogue::waiting_exchange() const {
  INFO("the operation has ended: " << step_.outcome.message);
  REQUIRE(step_.exchange.has_value());
  return *step_.exchange;
}

const Property& Dialogue::property(std::string_view name) const { return require_property(protocol_, name); }

Dialogue& Dialogue::begin(Step step) {
  step_ = std::move(step);
  parts_.clear();
  readings_.clear();
  collect_readings();
  return *this;
}

void Dialogue::complete(const Frames& frames) {
  const auto then = std::move(step_.then);
  step_ = then(frames);
}

void Dialogue::collect_readings() {
  for (const auto& [about, value, kind, shape] : driver_->take_readings()) {
    if (shape) {
      readings_[about->name + " shape"] =
          about->type == Type::level ? std::to_string(shape->max) : join(shape->tokens());
    } else {
      readings_[about->name] = kind == Reading::stated     ? to_text(value)
                               : kind == Reading::changing ? "towards " + to_text(value)
                                                           : "unknown";
    }
  }
}

SimulatorDialogue::SimulatorDialogue(const Protocol& protocol, SimulatorOptions options)
    : protocol_{protocol}, display_{protocol.make_simulator(protocol.properties, std::move(options))} {}

SimulatorDialogue& SimulatorDialogue::exchange(ByteView request, ByteView reply) {
  INFO("request " << shown(request));
  const auto scan = protocol_.scan_request(request);
  REQUIRE(scan.kind == Scan::frame);
  REQUIRE(scan.length == request.size());
  CHECK(shown(display_->receive(request, now_)) == shown(reply));
  return *this;
}

SimulatorDialogue& SimulatorDialogue::change_at_panel(std::string_view name, const std::string& value,
                                                      ByteView unasked) {
  const auto& property = require_property(protocol_, name);
  CHECK(shown(display_->change_at_panel(property, value_from(property, value), now_)) == shown(unasked));
  return *this;
}

SimulatorDialogue& SimulatorDialogue::wait(Duration duration) {
  now_ += duration;
  return *this;
}

SimulatorDialogue& SimulatorDialogue::holds(std::string_view name, const std::string& value) {
  INFO("value of " << name);
  CHECK(to_text(display_->value(name)) == value);
  return *this;
}

}  // namespace d2m::test
