#include "bridge/io/event_loop.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <list>
#include <mutex>
#include <thread>
#include <utility>
// Boost 1.81 needs <utility> first.
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace d2m {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

namespace {

std::atomic<int> background_threads{0};

void await_signal(asio::signal_set& signals, Task handler) {
  signals.async_wait([&signals, handler = std::move(handler)](ErrorCode error, int) {
    if (error) return;
    await_signal(signals, handler);
    handler();
  });
}

}  // namespace

struct EventLoop::Parts {
  std::mutex mutex;
  std::unique_ptr<asio::io_context> context = std::make_unique<asio::io_context>(1);
  std::list<asio::signal_set> signals;
};

EventLoop::EventLoop() : parts_{std::make_shared<Parts>()} {}

EventLoop::~EventLoop() {
  parts_->signals.clear();
  // Unfinished tasks are destroyed outside the lock, since their destructors may post.
  std::unique_lock lock{parts_->mutex};
  const auto ended = std::move(parts_->context);
  lock.unlock();
}

void EventLoop::run() {
  const auto keep_running = asio::make_work_guard(context());
  context().restart();
  context().run();
}

void EventLoop::stop() { context().stop(); }
void EventLoop::post(Task task) { asio::post(context(), std::move(task)); }
asio::io_context& EventLoop::context() { return *parts_->context; }

std::function<void(Task)> EventLoop::poster() const {
  return [parts = parts_](Task task) {
    const std::scoped_lock lock{parts->mutex};
    if (parts->context) asio::post(*parts->context, std::move(task));
  };
}

void EventLoop::on_signal(int number, Task handler) {
  await_signal(parts_->signals.emplace_back(context(), number), std::move(handler));
}

void EventLoop::on_termination(const Task& handler) {
  on_signal(SIGINT, handler);
  on_signal(SIGTERM, handler);
}

struct Timer::Parts {
  asio::steady_timer timer;
  Task on_time;
  TimePoint due = never;
};

Timer::Timer(EventLoop& loop, Task on_time)
    : parts_{std::make_shared<Parts>(Parts{asio::steady_timer{loop.context()}, std::move(on_time)})} {}

void Timer::at(TimePoint time) {
  if (std::exchange(parts_->due, time) == time) return;
  parts_->timer.expires_at(time);
  if (time == never) return;
  parts_->timer.async_wait([weak = std::weak_ptr{parts_}, time](ErrorCode error) {
    // A wait that had already ended cannot be cancelled, hence the comparison.
    const auto parts = weak.lock();
    if (error || !parts || parts->due != time) return;
    parts->due = never;
    parts->on_time();
  });
}

struct Stream::Parts {
  asio::posix::stream_descriptor stream;
  std::function<void(ByteView)> on_bytes;
  Task on_end;
  std::array<char, 256> buffer{};

  static void read(const std::shared_ptr<Parts>& self) {
    self->stream.async_read_some(asio::buffer(self->buffer), [self](ErrorCode error, std::size_t count) {
      if (!self->stream.is_open()) return;
      if (error) return self->on_end();
      self->on_bytes({self->buffer.data(), count});
      if (self->stream.is_open()) read(self);
    });
  }
};

Stream::Stream(EventLoop& loop, int descriptor, std::function<void(ByteView)> on_bytes, Task on_end)
    : descriptor_{descriptor},
      parts_{std::make_shared<Parts>(Parts{{loop.context(), descriptor}, std::move(on_bytes), std::move(on_end)})} {
  parts_->stream.non_blocking(true);
  Parts::read(parts_);
}

Stream::~Stream() {
  ErrorCode ignored;
  parts_->stream.close(ignored);
}

bool Stream::write(ByteView bytes) const {
  return ::write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes);
}

void run_in_background(Task work) {
  ++background_threads;
  std::thread{[work = std::move(work)]() mutable {
    std::exchange(work, {})();
    --background_threads;
  }}.detach();
}

bool wait_for_background(Duration patience) {
  const auto deadline = EventLoop::now() + patience;
  while (background_threads > 0 && EventLoop::now() < deadline) std::this_thread::sleep_for(2ms);
  return background_threads == 0;
}

}  // namespace d2m
