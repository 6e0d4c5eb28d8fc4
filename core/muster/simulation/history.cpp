#include "muster/simulation/history.hpp"

namespace muster {
namespace {

constexpr std::size_t kRetiredOrdersKept = 1024;
constexpr std::size_t kTerrainChangesKept = 65536;
constexpr std::size_t kWarningsKept = 128;

/// Waits until there are twice as many, so that each entry is moved only once. Returns how many it dropped.
template <class Entry>
std::size_t keep_latest(std::vector<Entry>& log, std::size_t kept) {
  if (log.size() < 2 * kept) return 0;
  const std::size_t dropped = log.size() - kept;
  log.erase(log.begin(), log.begin() + static_cast<std::ptrdiff_t>(dropped));
  return dropped;
}

}  // namespace

int History::record(const Order& order, std::vector<Order>& orders) {
  if (retired_.size() <= kRetiredOrdersKept) {
    orders.push_back(order);
    return static_cast<int>(orders.size()) - 1;
  }
  const int number = retired_.front();
  retired_.pop_front();
  orders[number] = order;
  return number;
}

void History::retire(std::span<const int> numbers) {
  for (const int number : numbers) {
    if (number >= scripted_) retired_.push_back(number);
  }
}

void History::tidy(State& state) {
  for (std::size_t plan = plans_tidied_; plan < state.plans.size(); ++plan) state.plans[plan].find_optimum = nullptr;
  if (forgets_) {
    state.plans_forgotten += keep_latest(state.plans, State::kPlansKept);
    state.terrain_changes_forgotten += keep_latest(state.terrain_changes, kTerrainChangesKept);
    keep_latest(state.warnings, kWarningsKept);
  }
  plans_tidied_ = state.plans.size();
}

}  // namespace muster
