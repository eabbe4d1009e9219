#include "bridge/http/server.hpp"

#include <fmt/core.h>

#include <sstream>
#include <utility>
// Boost 1.81 needs <utility> first.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>

#include "model/text.hpp"
#include "topics/requests.hpp"

namespace d2m::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;
using Parser = beast::http::request_parser<beast::http::string_body>;

/// A proxy passes on all the cookies of its own site.
constexpr std::uint32_t largest_header = 16384;
/// For the whole of a request, idle time before it included, and for the whole of a response.
constexpr Duration time_for_request = 15s;
constexpr Duration time_for_response = 30s;
constexpr Duration time_to_hang_up = 1s;

struct Target {
  std::optional<std::string> authority;  ///< of a whole URL, as clients send it to a proxy
  std::string path;
  std::string query;
};

Target split_target(std::string text) {
  Target target;
  if (const auto query = text.find('?'); query != std::string::npos) {
    target.query = text.substr(query + 1);
    text.resize(query);
  }
  target.path = text;
  if (lower(text).starts_with("http://") || lower(text).starts_with("https://")) {
    const auto start = text.find("//") + 2;
    const auto end = text.find('/', start);
    target.authority = text.substr(start, end - start);
    target.path = end == std::string::npos ? "/" : text.substr(end);
  }
  return target;
}

Request request_from(const Parser::value_type& message, tcp::socket& socket) {
  ErrorCode gone;
  auto peer = socket.remote_endpoint(gone).address();
  if (peer.is_v6() && peer.to_v6().is_v4_mapped()) peer = asio::ip::make_address_v4(asio::ip::v4_mapped, peer.to_v6());
  const auto target = split_target(std::string{message.target()});
  // Repeats are joined, so that they cannot pass for the first of them.
  const auto header = [&message](const char* name) {
    std::string value;
    for (auto [field, end] = message.equal_range(name); field != end; ++field)
      value += (value.empty() ? "" : ", ") + std::string{field->value()};
    return value;
  };
  return {.method = message.method() == beast::http::verb::head ? "GET" : std::string{message.method_string()},
          .path = target.path,
          .query = target.query,
          .body = message.body(),
          .peer = peer.to_string(),
          .host = target.authority.value_or(header("Host")),
          .origin = header("Origin"),
          .authorization = header("Authorization"),
          .forwarded_host = header("X-Forwarded-Host"),
          .fetch_site = header("Sec-Fetch-Site"),
          .fetch_destination = header("Sec-Fetch-Dest"),
          .predates_host = message.version() == 10 && !target.authority && message.count("Host") == 0,
          .waited = time_since_data(socket.native_handle())};
}

std::optional<Response> complaint_about(ErrorCode error) {
  using Error = beast::http::error;
  if (error == Error::body_limit) return plain_response(413, fmt::format("the body exceeds {} bytes", largest_command));
  if (error == Error::header_limit || error == Error::buffer_overflow)
    return plain_response(431, fmt::format("the header exceeds {} bytes", largest_header));
  const bool malformed = error.category() == make_error_code(Error::bad_method).category() &&
                         error != Error::end_of_stream && error != Error::partial_message;
  if (malformed) return plain_response(400, "this is not HTTP/1.1 without TLS: " + error.message());
  return std::nullopt;
}

}  // namespace

class Server::Conversation final : public Responder, public std::enable_shared_from_this<Conversation> {
 public:
  Conversation(Server& server, tcp::socket socket)
      : server_{server}, socket_{std::move(socket)}, deadline_{server.loop_, [this] { close(); }} {}

  /// Since when it has been waiting for its client to ask something, if it is.
  TimePoint idle_since = never;

  void read() {
    idle_since = EventLoop::now();
    deadline_.at(idle_since + time_for_request);
    parser_.emplace();
    parser_->header_limit(largest_header);
    parser_->body_limit(largest_command);
    beast::http::async_read_header(socket_, buffer_, *parser_, then(&Conversation::take_header));
  }

  void respond(Response response) override {
    if (!std::exchange(owes_response_, false)) return;
    deadline_.at(EventLoop::now() + time_for_response);
    const auto& request = parser_->get();
    const bool head_only = request.method() == beast::http::verb::head;
    chunked_ = response.next_piece && request.version() == 11;
    if (response.next_piece && !chunked_) keep_alive_ = false;

    beast::http::response<beast::http::empty_body> head{static_cast<beast::http::status>(response.status), 11};
    head.set("Content-Type", response.type);
    head.set("Cache-Control", "no-store");
    head.set("X-Content-Type-Options", "nosniff");
    for (const auto& [name, value] : response.headers) head.set(name, value);
    head.keep_alive(keep_alive_);
    response.next_piece ? head.chunked(chunked_) : head.content_length(response.body.size());
    std::ostringstream text;
    text << head.base() << (head_only ? "" : response.body);
    if (!head_only) next_piece_ = std::move(response.next_piece);
    write(text.str());
  }

  void close() {
    const auto keep_alive = shared_from_this();
    ErrorCode ignored;
    socket_.close(ignored);
    deadline_.at(never);
    owes_response_ = false;
    server_.conversations_.remove(keep_alive);
  }

 private:
  /// One type for all handlers, since Beast's templates are compiled anew for each.
  using Completion = std::function<void(ErrorCode, std::size_t)>;

  Completion then(void (Conversation::*next)(ErrorCode)) {
    return [self = shared_from_this(), next](ErrorCode error, std::size_t) {
      if (self->socket_.is_open()) (*self.*next)(error);
    };
  }

  void take_header(ErrorCode error) {
    if (error || parser_->is_done()) return take_request(error);
    const auto& request = parser_->get();
    if (request.version() == 10 || !beast::http::token_list{request["Expect"]}.exists("100-continue"))
      return read_body({});
    outgoing_ = "HTTP/1.1 100 Continue\r\n\r\n";
    asio::async_write(socket_, asio::buffer(outgoing_), then(&Conversation::read_body));
  }

  void read_body(ErrorCode error) {
    if (error) return close();
    beast::http::async_read(socket_, buffer_, *parser_, then(&Conversation::take_request));
  }

  void take_request(ErrorCode error) {
    const auto complaint = complaint_about(error);
    if (error && !complaint) return close();
    idle_since = never;
    deadline_.at(never);
    owes_response_ = true;
    keep_alive_ = !error && parser_->get().keep_alive();
    if (complaint) return respond(*complaint);
    server_.handler_(request_from(parser_->get(), socket_), weak_from_this());
    if (owes_response_) watch_for_hang_up();
  }

  /// A client that gives up waiting must not keep its place.
  void watch_for_hang_up() {
    if (std::exchange(watching_, true)) return;
    socket_.async_wait(tcp::socket::wait_read, [self = shared_from_this()](ErrorCode error) {
      self->watching_ = false;
      if (error || !self->owes_response_) return;
      char next = 0;
      const auto count = ::recv(self->socket_.native_handle(), &next, 1, MSG_PEEK | MSG_DONTWAIT);
      if (count < 0 && errno == EAGAIN) return self->watch_for_hang_up();
      if (count <= 0) self->close();
    });
  }

  void write(std::string bytes) {
    outgoing_ = std::move(bytes);
    asio::async_write(socket_, asio::buffer(outgoing_), then(&Conversation::written));
  }

  void written(ErrorCode error) {
    outgoing_ = std::string{};
    if (error) return close();
    if (next_piece_) return write_piece();
    if (keep_alive_) return read();
    // Closing with bytes unread would reset the connection, and might take the response with it.
    socket_.shutdown(tcp::socket::shutdown_send, error);
    deadline_.at(EventLoop::now() + time_to_hang_up);
    drain({});
  }

  void write_piece() {
    const auto piece = next_piece_();
    if (piece.empty()) next_piece_ = {};
    // An empty chunk is the last.
    write(chunked_ ? beast::buffers_to_string(beast::http::make_chunk(asio::buffer(piece))) : piece);
  }

  void drain(ErrorCode error) {
    if (error) return close();
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(largest_command), then(&Conversation::drain));
  }

  Server& server_;
  tcp::socket socket_;
  Timer deadline_;
  beast::flat_buffer buffer_{largest_header + largest_command};
  std::optional<Parser> parser_;
  std::string outgoing_;
  std::function<std::string()> next_piece_;
  bool owes_response_ = false;
  bool keep_alive_ = false;
  bool chunked_ = false;
  bool watching_ = false;
};

Server::Server(EventLoop& loop, const HostPort& address, Handler handler)
    : loop_{loop}, handler_{std::move(handler)}, listener_{loop, address, [this](int socket) { accept(socket); }} {}

Server::~Server() {
  while (!conversations_.empty()) conversations_.front()->close();
}

void Server::accept(int descriptor) {
  // The longest idle gives way, or a few silent clients could lock everyone out.
  if (conversations_.size() == most_connections) {
    const auto idlest = *std::ranges::min_element(conversations_, {}, &Conversation::idle_since);
    if (idlest->idle_since != never) idlest->close();
  }
  tcp::endpoint local;
  auto length = static_cast<socklen_t>(local.capacity());
  ::getsockname(descriptor, local.data(), &length);
  tcp::socket socket{loop_.context()};
  ErrorCode error;
  if (conversations_.size() < most_connections) socket.assign(local.protocol(), descriptor, error);
  if (socket.is_open()) {
    conversations_.emplace_back(std::make_shared<Conversation>(*this, std::move(socket)))->read();
  } else {
    ::close(descriptor);
  }
}

}  // namespace d2m::http
