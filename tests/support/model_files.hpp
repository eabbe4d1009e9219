#pragma once

#include "config/model_file.hpp"
#include "model/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/shipped.hpp"

namespace d2m::test {

/// A profile or a text protocol, which must have no mistake.
inline SharedProtocol model_from(const std::string& text) {
  Problems problems;
  Library library{{}, problems};
  auto model = read_model_file(text, "model.toml", names_a_protocol(text) ? &library : nullptr, problems);
  INFO(text << "\n" << (problems.empty() ? "" : to_text(problems.front())));
  REQUIRE(model != nullptr);
  return model;
}

}  // namespace d2m::test
