#pragma once

#include "bridge/bacnet/outputs.hpp"
#include "bridge/bacnet/requests.hpp"

namespace d2m::bacnet {

/// What an object says at present.
struct Sample {
  float value = 0;
  Reliability reliability = Reliability::no_fault;

  bool is_faulty() const { return reliability != Reliability::no_fault; }
};

/// The site's displays and groups as Inputs and Outputs.
class Objects final : public SiteListener {
 public:
  struct Handlers {
    std::function<void(const Owner&)> changed;  ///< any of its objects may read differently now
    std::function<void()> rebuilt;
  };

  /// It adds itself to the site's listeners.
  Objects(Site& site, Handlers handlers);

  const Directory& directory() const { return directory_; }
  const Outputs& outputs() const { return outputs_; }
  Sample sample(const Object& object) const;
  /// The last value that the display has confirmed, also for an Output.
  float confirmed(const Object& object) const;
  /// To an Output's Present_Value.
  std::optional<Refusal> write(const Object& output, const Written& written, std::uint32_t priority);

  void display_removed(const Display& /*display*/) override { stale_ = true; }
  void group_removed(const DisplayState& /*group*/) override { stale_ = true; }
  void reconfigured() override;
  void value_changed(const DisplayState& display, const Property& property) override;
  void availability_changed(const DisplayState& display) override;
  void target_changed(const DisplayState& display) override { outputs_.review(display); }
  void happened(const Event& event) override;

 private:
  /// A display forgets values, but a Present_Value must keep its last.
  struct Memory {
    std::array<float, points.size()> last{};
    std::bitset<points.size()> known;
  };

  Directory list_objects() const;
  std::size_t row_of(const Owner& owner) const { return static_cast<std::size_t>(&owner - directory_.owners().data()); }
  const Owner* owner_of(std::string_view id) const { return stale_ ? nullptr : directory_.owner(id); }
  void remember(const Owner& owner, std::size_t place);
  void follow(const DisplayState& display, std::size_t place);

  Site& site_;
  Handlers handlers_;
  Directory directory_;
  std::vector<Memory> memories_;  ///< as the directory's owners
  Outputs outputs_;
  bool stale_ = false;  ///< during a reload, the directory points to what is gone
};

}  // namespace d2m::bacnet
