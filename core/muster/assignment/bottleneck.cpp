#include "muster/assignment/dense_search.hpp"
#include "muster/assignment/parts.hpp"
#include "muster/assignment/solver.hpp"

namespace muster {
namespace {

/// Finds the least limit under which as many rows can be matched as without one, then the cheapest matching under it.
class Bottleneck : public Solver {
 public:
  Bottleneck(const Costs& costs, const SolverContext& context)
      : costs_(costs), context_(context), parts_(matchable_parts(costs, context)) {}

  std::optional<Matching> advance(std::int64_t& budget) override {
    if (!cheapest_) {
      if (!find_limit(budget)) return std::nullopt;
      for (Part& part : parts_) part.costs.forbid_above(limit_);
      cheapest_ = solve_parts(costs_, std::move(parts_), start_hybrid, context_);
    }
    std::optional<Matching> matching = cheapest_->advance(budget);
    if (!matching) return std::nullopt;
    return Matching{std::move(matching->column_of)};  // Its duals say nothing of pairs above the limit.
  }

 private:
  bool find_limit(std::int64_t& budget) {
    for (; part_ < parts_.size(); ++part_, row_ = 0, search_.reset()) {
      if (!search_) search_ = std::make_unique<DenseSearch>(parts_[part_].costs, context_);
      for (; row_ < search_->costs().rows(); ++row_, --budget) {
        if (budget == 0) return false;
        limit_ = augment_by_cheap_pairs(*search_, row_, limit_);
        search_->end_search();
      }
    }
    return true;
  }

  const Costs& costs_;
  SolverContext context_;
  std::vector<Part> parts_;
  std::size_t part_ = 0;
  int row_ = 0;
  double limit_ = -kForbidden;
  std::unique_ptr<DenseSearch> search_;
  std::unique_ptr<Solver> cheapest_;
};

}  // namespace

std::unique_ptr<Solver> start_bottleneck(const Costs& costs, const SolverContext& context) {
  return std::make_unique<Bottleneck>(costs, context);
}

}  // namespace muster
