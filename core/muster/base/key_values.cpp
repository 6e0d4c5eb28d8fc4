#include "muster/base/key_values.hpp"

#include <array>
#include <bit>
#include <type_traits>
#include <utility>

namespace muster {
namespace {

class ValueCollector : public KeyVisitor {
 public:
  void value(const Key& /*key*/, Field field) override {
    std::visit([this](const auto* kept) { add(*kept); }, field);
  }
  void section(const Key& /*key*/, const Describe& describe_keys) override { describe_keys(); }
  void entries(const Key& /*key*/, const Entries& listed) override {
    add(listed.size());
    for (std::size_t i = 0; i < listed.size(); ++i) {
      if (listed.name) add(listed.name(i));
      listed.describe(i);
    }
  }
  void inherited(const Describe& /*inherit*/, const Describe& /*parent*/, const Describe& own) override { own(); }

  std::string take() { return std::move(bytes_); }

 private:
  template <class Value>
  void add(const Value& kept) {
    if constexpr (requires { kept.has_value(); }) {
      add(kept.has_value());
      if (kept) add(*kept);
    } else if constexpr (requires { kept.size(); }) {
      add(kept.size());
      for (const auto& item : kept) add(item);
    } else {
      const auto bytes = std::bit_cast<std::array<char, sizeof(Value)>>(kept);
      bytes_.append(bytes.data(), bytes.size());
    }
  }

  std::string bytes_;
};

}  // namespace

std::string key_values(const std::function<void(KeyVisitor&)>& describe_keys) {
  ValueCollector collector;
  describe_keys(collector);
  return collector.take();
}

}  // namespace muster
