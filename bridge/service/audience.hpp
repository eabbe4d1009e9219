#pragma once

#include "bridge/http/board.hpp"
#include "bridge/mqtt/hub.hpp"

namespace d2m {

/// Tells the hub, and the HTTP side's board if there is one, of the lines and displays and what happens to them.
class Audience final : public DisplayListener {
 public:
  Audience(Hub& hub, http::Board* board) : hub_{hub}, board_{board} {}

  void add(Line& line) {
    tell([&](auto& one) { one.add(line); });
  }
  void remove(Line& line) {
    tell([&](auto& one) { one.remove(line); });
  }
  void add(Display& display, Line& line, std::function<void(Command)> submit) {
    hub_.add(display, std::move(submit));
    if (board_ != nullptr) board_->add(display, line);
  }
  void remove(const Display& display) {
    tell([&](auto& one) { one.remove(display); });
  }
  void connected() {
    tell([](auto& one) { one.connected(); });
  }
  void disconnected() {
    tell([](auto& one) { one.disconnected(); });
  }

  void value_changed(const DisplayState& display, const Property& property) override {
    tell([&](auto& one) { one.value_changed(display, property); });
  }
  void properties_changed(const DisplayState& display) override {
    tell([&](auto& one) { one.properties_changed(display); });
  }
  void availability_changed(const DisplayState& display) override {
    tell([&](auto& one) { one.availability_changed(display); });
  }
  void finished(const DisplayState& display, Result result) override {
    tell([&](auto& one) { one.finished(display, result); });
  }

 private:
  template <typename News>
  void tell(const News& news) {
    news(hub_);
    if (board_ != nullptr) news(*board_);
  }

  Hub& hub_;
  http::Board* board_;
};

}  // namespace d2m
