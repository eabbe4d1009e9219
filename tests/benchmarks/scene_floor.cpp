// Prints a line for each protocol that chains: its name, baud rate, the scene's input and volume, and the least time
// in microseconds for as many displays as the argument says.
#include <fmt/core.h>

#include "config/library.hpp"
#include "drivers/catalogue.hpp"
#include "model/text.hpp"
#include "tests/harness/scene.hpp"

int main(int count, char** arguments) {
  using namespace std::chrono_literals;
  const auto displays = count == 2 ? d2m::parse_integer(arguments[1]) : std::nullopt;
  if (!displays) return 2;
  auto protocols = d2m::protocols();
  protocols.push_back(d2m::shipped_protocol("panoramic").get());
  for (const auto* protocol : protocols) {
    if (protocol->addressing.none) continue;
    const d2m::test::Scene scene{*protocol};
    fmt::print("{} {} {} {} {}\n", protocol->name, protocol->baud, scene.input, scene.volume,
               scene.least_time(static_cast<int>(*displays)) / 1us);
  }
}
