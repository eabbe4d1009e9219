#include "bridge/mqtt/paho_connection.hpp"

#include <sys/socket.h>
#include <unistd.h>

#include <utility>

#include "bridge/io/foreign_socket.hpp"
#include "bridge/mqtt/reasons.hpp"
#include "topics/requests.hpp"

namespace d2m {
namespace {

constexpr auto broker_timeout = 5s;
constexpr std::size_t largest_inbox = std::size_t{8} << 20U;
/// Room for the `info` of a bridge with 50,000 displays.
constexpr std::size_t largest_document = std::size_t{4} << 20U;
/// MQTT 3.1.1 cannot say, and this is Mosquitto's.
constexpr std::size_t usual_receive_maximum = 20;

/// Paho stops its threads with its last client, and a client that is made meanwhile never connects.
std::mutex& making_and_destroying() {
  static std::mutex mutex;
  return mutex;
}

std::string paho_uri(const BrokerUrl& url) {
  constexpr std::array schemes{"tcp://", "ssl://", "ws://", "wss://"};
  return schemes.at(url.scheme) + to_text(url.address) + url.path;
}

const char* unless_empty(const std::string& text) { return text.empty() ? nullptr : text.c_str(); }

/// Paho's own getter cannot tell every number from its error code.
std::optional<std::size_t> number_in(MQTTProperties& properties, MQTTPropertyCodes code) {
  const auto* found = MQTTProperties_getProperty(&properties, code);
  if (found == nullptr) return std::nullopt;
  const int type = MQTTProperty_getType(code);
  if (type == MQTTPROPERTY_TYPE_BYTE) return found->value.byte;
  return type == MQTTPROPERTY_TYPE_TWO_BYTE_INTEGER ? found->value.integer2 : found->value.integer4;
}

std::string text_in(MQTTProperties& properties, MQTTPropertyCodes code) {
  const auto* found = MQTTProperties_getProperty(&properties, code);
  if (found == nullptr || found->value.data.len <= 0) return {};
  return {found->value.data.data, static_cast<std::size_t>(found->value.data.len)};
}

Terms terms_in(MQTTProperties& connack, Duration keepalive) {
  const auto seconds = number_in(connack, MQTTPROPERTY_CODE_SERVER_KEEP_ALIVE).value_or(0);
  return {.qos = static_cast<int>(number_in(connack, MQTTPROPERTY_CODE_MAXIMUM_QOS).value_or(2)),
          .retain = number_in(connack, MQTTPROPERTY_CODE_RETAIN_AVAILABLE) != 0U,
          .largest_packet = number_in(connack, MQTTPROPERTY_CODE_MAXIMUM_PACKET_SIZE).value_or(any_size),
          .receive_maximum = number_in(connack, MQTTPROPERTY_CODE_RECEIVE_MAXIMUM).value_or(65535),
          .keepalive = seconds > 0 ? Duration{1s * seconds} : keepalive};
}

int code_of(const MQTTAsync_failureData* failure) { return failure != nullptr ? failure->code : MQTTASYNC_FAILURE; }

int code_of(const MQTTAsync_failureData5* failure) {
  if (failure == nullptr) return MQTTASYNC_FAILURE;
  const int code = failure->reasonCode;
  return reason::is_refusal(code) && code < 0xFF ? code : failure->code;
}

}  // namespace

struct PahoConnection::Callbacks {
  static PahoConnection& self(void* context) { return *static_cast<PahoConnection*>(context); }

  static int arrived(void* context, char* topic, int topic_length, MQTTAsync_message* incoming) {
    Message message{topic_length > 0 ? std::string{topic, static_cast<std::size_t>(topic_length)} : topic};
    auto length = static_cast<std::size_t>(incoming->payloadlen);
    // One byte too many is enough to have a command refused.
    if (message.topic.ends_with("/set") || message.topic.ends_with("/get"))
      length = std::min(length, largest_command + 1);
    if (length <= largest_document) {
      if (length > 0) message.payload.assign(static_cast<const char*>(incoming->payload), length);
      message.retained = incoming->retained != 0;
      auto& properties = incoming->properties;
      message.response_topic = text_in(properties, MQTTPROPERTY_CODE_RESPONSE_TOPIC);
      message.correlation_data = text_in(properties, MQTTPROPERTY_CODE_CORRELATION_DATA);
      if (const auto seconds = number_in(properties, MQTTPROPERTY_CODE_MESSAGE_EXPIRY_INTERVAL))
        message.expiry = 1s * static_cast<std::int64_t>(*seconds);
      const auto size = sizeof(Event) + message.topic.size() + length + message.response_topic.size() +
                        message.correlation_data.size();
      self(context).push(std::move(message), size);
    }
    MQTTAsync_freeMessage(&incoming);
    MQTTAsync_free(topic);
    return 1;
  }

  static void lost(void* context, char* /*cause*/) { self(context).push(End{0}); }
  static void told_to_go(void* context, MQTTProperties*, MQTTReasonCodes code) { self(context).push(End{code}); }

  template <typename Success>
  static void answered(void* context, Success* success) {
    self(context).push(Answer{success->token, 0});
    // A broker with Nagle's algorithm on, as Mosquitto is by default, sends nothing more until this is acknowledged.
    acknowledge_at_once(self(context).socket_);
  }

  template <typename Failure>
  static void refused(void* context, Failure* failure) {
    const int code = code_of(failure);
    reason::is_refusal(code) ? self(context).push(Answer{failure->token, code}) : self(context).push(End{0});
  }

  static void connected(void* context, MQTTAsync_successData5* success) {
    auto& connection = self(context);
    connection.terms_ = terms_in(success->properties, connection.offer_.settings.keepalive);
    connection.conclude(0);
  }

  template <typename Success>
  static void succeeded(void* context, Success*) {
    self(context).conclude(0);
  }

  template <typename Failure>
  static void failed(void* context, Failure* failure) {
    self(context).conclude(code_of(failure) > 0 ? code_of(failure) : no_answer);
  }
};

PahoConnection::PahoConnection(Offer offer, std::function<void()> on_event)
    : offer_{std::move(offer)},
      on_event_{std::move(on_event)},
      terms_{.v5 = false, .qos = 2, .receive_maximum = usual_receive_maximum, .keepalive = offer_.settings.keepalive} {
  MQTTAsync_createOptions options = MQTTAsync_createOptions_initializer;
  options.MQTTVersion = offer_.v5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
  options.maxBufferedMessages = 1000;  // the session keeps far below; Paho refuses the 101st by default
  const std::scoped_lock lock{making_and_destroying()};
  if (MQTTAsync_createWithOptions(&client_, paho_uri(offer_.url).c_str(), offer_.settings.client_id.c_str(),
                                  MQTTCLIENT_PERSISTENCE_NONE, nullptr, &options) != MQTTASYNC_SUCCESS) {
    client_ = nullptr;
    return;
  }
  MQTTAsync_setCallbacks(client_, this, Callbacks::lost, Callbacks::arrived, nullptr);
  MQTTAsync_setDisconnected(client_, this, Callbacks::told_to_go);
}

PahoConnection::~PahoConnection() {
  const std::scoped_lock lock{making_and_destroying()};
  if (client_ != nullptr) MQTTAsync_destroy(&client_);
  if (socket_ >= 0) ::close(socket_);
}

int PahoConnection::connect() {
  const auto& settings = offer_.settings;
  MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
  will.topicName = offer_.will.topic.c_str();
  will.message = offer_.will.payload.c_str();
  will.retained = offer_.will.retained ? 1 : 0;
  will.qos = settings.qos;

  MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
  tls.verify = settings.verify_hostname ? 1 : 0;  // the name, which Paho does not check by default
  tls.trustStore = unless_empty(settings.ca_file);
  tls.keyStore = unless_empty(settings.cert_file);
  tls.privateKey = unless_empty(settings.key_file);

  // Both start clean: without a stored session, no command can wait at the broker and run late.
  MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
  if (offer_.v5) {
    options = MQTTAsync_connectOptions_initializer5;
    options.onSuccess5 = Callbacks::connected;
    options.onFailure5 = Callbacks::failed;
  } else {
    options.MQTTVersion = MQTTVERSION_3_1_1;
    options.onSuccess = Callbacks::succeeded;
    options.onFailure = Callbacks::failed;
  }
  options.context = this;
  options.keepAliveInterval = static_cast<int>(settings.keepalive / 1s);
  options.connectTimeout = static_cast<int>(broker_timeout / 1s);
  options.will = &will;
  options.username = unless_empty(settings.username);
  options.password = unless_empty(settings.password);
  if (offer_.url.uses_tls()) options.ssl = &tls;

  auto outcome = outcome_.emplace().get_future();
  if (client_ == nullptr || MQTTAsync_connect(client_, &options) != MQTTASYNC_SUCCESS) return no_answer;
  // Paho's own timeout does not cover every stage.
  const int code = outcome.wait_for(broker_timeout + 2s) == std::future_status::ready ? outcome.get() : no_answer;
  // Paho leaves Nagle's algorithm on, which costs 40 ms a command, and does not hand out its socket.
  if (code == 0) socket_ = adopt_socket_to(offer_.url.address.port);
  return code;
}

void PahoConnection::disconnect() {
  MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
  if (offer_.v5) {
    options = MQTTAsync_disconnectOptions_initializer5;
    options.onSuccess5 = Callbacks::succeeded;
  } else {
    options.onSuccess = Callbacks::succeeded;
  }
  options.context = this;
  std::unique_lock lock{mutex_};
  const auto outcome = outcome_.emplace().get_future();
  lock.unlock();
  // Paho's own timeout would hang on a frozen broker.
  if (MQTTAsync_disconnect(client_, &options) == MQTTASYNC_SUCCESS) outcome.wait_for(300ms);
}

void PahoConnection::sever() const {
  if (socket_ >= 0) ::shutdown(socket_, SHUT_RDWR);
}

int PahoConnection::subscribe(const Subscription& subscription, int qos) {
  auto options = response_options();
  if (offer_.v5) {
    constexpr unsigned char none_that_are_stored = 2;
    options.subscribeOptions.noLocal = subscription.quietly ? 1 : 0;
    if (subscription.quietly) options.subscribeOptions.retainHandling = none_that_are_stored;
    // This shows a retained command for what it is, also when it arrives live.
    options.subscribeOptions.retainAsPublished = subscription.for_commands ? 1 : 0;
  }
  return token_of(MQTTAsync_subscribe(client_, subscription.filter.c_str(), qos, &options), options);
}

int PahoConnection::publish(const Message& message, int qos, bool retain) {
  MQTTAsync_message outgoing = MQTTAsync_message_initializer;
  outgoing.payload = const_cast<char*>(message.payload.data());
  outgoing.payloadlen = static_cast<int>(message.payload.size());
  outgoing.qos = qos;
  outgoing.retained = retain ? 1 : 0;
  if (offer_.v5 && !message.correlation_data.empty()) {
    MQTTProperty correlation{.identifier = MQTTPROPERTY_CODE_CORRELATION_DATA};
    correlation.value.data = {static_cast<int>(message.correlation_data.size()),
                              const_cast<char*>(message.correlation_data.data())};
    MQTTProperties_add(&outgoing.properties, &correlation);
  }
  MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
  if (qos > 0) options = response_options();
  const int status = MQTTAsync_sendMessage(client_, message.topic.c_str(), &outgoing, &options);
  MQTTProperties_free(&outgoing.properties);
  return token_of(status, options);
}

int PahoConnection::ping() {
  auto options = response_options();
  return token_of(MQTTAsync_unsubscribe(client_, (offer_.will.topic + "/ping").c_str(), &options), options);
}

MQTTAsync_responseOptions PahoConnection::response_options() {
  MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
  options.context = this;
  if (offer_.v5) {
    options.onSuccess5 = Callbacks::answered;
    options.onFailure5 = Callbacks::refused;
  } else {
    options.onSuccess = Callbacks::answered;
    options.onFailure = Callbacks::refused;
  }
  return options;
}

int PahoConnection::token_of(int status, const MQTTAsync_responseOptions& options) {
  if (status == MQTTASYNC_SUCCESS) return options.token;
  last_own_token_ = last_own_token_ % 65535 - 1;
  status == MQTTASYNC_BAD_UTF8_STRING ? push(Answer{last_own_token_, reason::bad_topic}) : push(End{0});
  return last_own_token_;
}

std::vector<PahoConnection::Event> PahoConnection::take_events() {
  const std::scoped_lock lock{mutex_};
  inbox_bytes_ = 0;
  return std::exchange(inbox_, {});
}

void PahoConnection::push(Event event, std::size_t size) {
  const std::scoped_lock lock{mutex_};
  if (size > 0 && inbox_bytes_ > largest_inbox) {
    if (!std::holds_alternative<Overflow>(inbox_.back())) inbox_.emplace_back(Overflow{});
    return;
  }
  inbox_bytes_ += size;
  inbox_.push_back(std::move(event));
  if (inbox_.size() == 1) on_event_();
}

void PahoConnection::conclude(int code) {
  const std::scoped_lock lock{mutex_};
  if (auto outcome = std::exchange(outcome_, std::nullopt)) outcome->set_value(code);
}

}  // namespace d2m
