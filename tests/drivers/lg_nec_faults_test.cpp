#include <algorithm>

#include "drivers/catalogue.hpp"
#include "drivers/simulated_line.hpp"
#include "tests/support/catch.hpp"

namespace d2m::test::lg_nec_faults {
namespace {

/// Runs an operation against a simulated line, at a pace that no vendor's pause objects to.
Outcome run_on(SimulatedLine& line, TimePoint& now, Step step) {
  while (step.exchange) {
    line.receive(step.exchange->request, now += 1min);
    Framer framer{line.protocol().scan_reply};
    while (const auto output = line.take_output(now + 1s)) framer.append(output->bytes);
    Frames answer;
    while (const auto frame = framer.next()) {
      if (step.exchange->match(*frame, answer) != Match::no) answer.push_back(*frame);
    }
    step = Step{step}.then(answer);
  }
  return step.outcome;
}

Value another_value(const Property& row) {
  const std::map<std::string, Value> texts{
      {"date", "02-29"}, {"time", "23:59:00"}, {"tile_layout", "3x2"}, {"failover_inputs", "dvi1,hdmi3,vga1"}};
  if (row.type == Type::text) return texts.at(row.name);
  if (row.type == Type::level) return row.max;
  return row.type == Type::on_off ? Value{true} : Value{row.options.back().token};
}

}  // namespace

TEST_CASE("lg and nec: every row works on a sloppy display and behind a prompt, and a busy one lacks none") {
  const auto& protocol = *find_protocol(GENERATE("lg", "nec"));
  const auto fault = GENERATE(Fault::sloppy, Fault::prompt, Fault::busy);
  const auto expected = fault == Fault::busy ? Outcome::not_now : Outcome::ok;
  SimulatedLine line{protocol};
  const auto& display = line.add({});
  line.set_rate(fault, 1);
  auto now = long_ago;
  const auto driver =
      protocol.make_driver(protocol.properties, {.local_time = [] { return std::tm{.tm_mday = 1, .tm_year = 126}; }});
  for (const auto& row : protocol.properties) {
    CAPTURE(protocol.name, fault, row.name);
    if (row.writable()) CHECK(run_on(line, now, driver->write({{&row, another_value(row)}})).status == expected);
    if (row.readable()) CHECK(run_on(line, now, driver->read(row)).status == expected);
    const auto readings = driver->take_readings();
    if (fault == Fault::busy) CHECK(readings.empty());
    if (fault == Fault::busy || row.type == Type::action) continue;

    const auto& held = display.value(row.name);
    if (row.writable()) CHECK(to_text(held) == to_text(another_value(row)));
    const auto is_right = [&](const Reading& reading) { return reading.property == &row && reading.value == held; };
    CHECK(std::ranges::any_of(readings, is_right) == row.readable());
  }
}

}  // namespace d2m::test::lg_nec_faults
