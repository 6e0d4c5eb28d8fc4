#include "muster/assignment/parts.hpp"

#include <algorithm>

#include "muster/assignment/dense_search.hpp"

namespace muster {
namespace {

struct Selection {
  std::vector<int> rows;
  std::vector<int> columns;
};

/// Leaves out the rows and columns whose kind is forbidden to all. Often nothing is forbidden among the others, which
/// spares a search over all pairs.
Selection usable_kinds(const Costs& costs) {
  const Surcharges& kinds = costs.surcharges();
  if (kinds.table.empty()) return {first_indices(costs.rows()), first_indices(costs.columns())};
  std::vector<bool> row_usable(kinds.table.size() / kinds.column_kinds);
  std::vector<bool> column_usable(kinds.column_kinds);
  for (std::size_t i = 0; i < kinds.table.size(); ++i) {
    if (kinds.table[i] != kForbidden) row_usable[i / kinds.column_kinds] = column_usable[i % kinds.column_kinds] = true;
  }
  Selection usable;
  for (int row = 0; row < costs.rows(); ++row) {
    if (row_usable[kinds.row_kind[row]]) usable.rows.push_back(row);
  }
  for (int column = 0; column < costs.columns(); ++column) {
    if (column_usable[kinds.column_kind[column]]) usable.columns.push_back(column);
  }
  return usable;
}

Costs selected_costs(const Costs& costs, const Selection& selection) {
  const bool all = std::ssize(selection.rows) == costs.rows() && std::ssize(selection.columns) == costs.columns();
  return all ? costs : costs.subset(selection.rows, selection.columns);
}

struct Crowding {
  std::vector<bool> rows;
  std::vector<bool> columns;
};

/// The rows that some largest matching leaves out, and the columns that they can take.
Crowding find_crowding(const Costs& costs, const SolverContext& context) {
  const bool all = !costs.may_forbid() && costs.rows() > costs.columns();
  Crowding crowded{std::vector<bool>(costs.rows(), all), std::vector<bool>(costs.columns(), all)};
  if (!costs.may_forbid()) return crowded;
  DenseSearch search(costs, context);
  for (int row = 0; row < costs.rows(); ++row) {
    if (augment_by_cheap_pairs(search, row, kAnyCost) == kForbidden) {
      for (const DenseSearch::Step& step : search.steps()) {
        crowded.rows[step.row] = true;
        if (step.column == kUnassigned) continue;
        crowded.columns[step.column] = true;
        search.set_price(step.column, kForbidden);  // No later path can lead through it.
      }
    }
    search.end_search();
  }
  return crowded;
}

std::vector<int> marked(const std::vector<int>& indices, const std::vector<bool>& marks, bool wanted) {
  std::vector<int> result;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (marks[i] == wanted) result.push_back(indices[i]);
  }
  return result;
}

class PartSolver : public Solver {
 public:
  PartSolver(const Costs& whole, std::vector<Part> parts, StartSolver start, const SolverContext& context)
      : parts_(std::move(parts)), start_(start), context_(context) {
    joined_.column_of.assign(whole.rows(), kUnassigned);
    joined_.lower_bound = 0;
    // Duals of different parts do not bound the pairs between them.
    if (parts_.size() == 1 && parts_[0].costs.rows() == std::min(whole.rows(), whole.columns())) {
      joined_.row_duals.resize(whole.rows());
      joined_.column_duals.resize(whole.columns());
    }
  }

  std::optional<Matching> advance(std::int64_t& budget) override {
    for (; next_ < parts_.size(); ++next_) {
      if (!solver_) solver_ = start_(parts_[next_].costs, context_);
      const std::optional<Matching> matching = solver_->advance(budget);
      if (!matching) return std::nullopt;
      solver_.reset();
      join(parts_[next_], *matching);
    }
    return std::move(joined_);
  }

 private:
  void join(const Part& part, const Matching& matching) {
    for (int i = 0; i < part.costs.rows(); ++i) {
      const int j = matching.column_of[i];
      joined_.column_of[part.rows[part.transposed ? j : i]] = part.columns[part.transposed ? i : j];
    }
    joined_.lower_bound = joined_.lower_bound.value_or(0) + matching.lower_bound.value_or(0);
    joined_.epsilon = std::max(joined_.epsilon, matching.epsilon);
    if (joined_.row_duals.empty()) return;
    const std::vector<double>& row_duals = part.transposed ? matching.column_duals : matching.row_duals;
    const std::vector<double>& column_duals = part.transposed ? matching.row_duals : matching.column_duals;
    for (std::size_t i = 0; i < part.rows.size(); ++i) joined_.row_duals[part.rows[i]] = row_duals[i];
    for (std::size_t j = 0; j < part.columns.size(); ++j) joined_.column_duals[part.columns[j]] = column_duals[j];
  }

  std::vector<Part> parts_;
  StartSolver start_;
  SolverContext context_;
  std::size_t next_ = 0;
  std::unique_ptr<Solver> solver_;
  Matching joined_;
};

}  // namespace

std::vector<Part> matchable_parts(const Costs& costs, const SolverContext& context) {
  const Selection usable = usable_kinds(costs);
  const Crowding crowded = find_crowding(selected_costs(costs, usable), context);
  std::vector<Part> parts;
  for (const bool transposed : {false, true}) {
    Selection selection{marked(usable.rows, crowded.rows, transposed),
                        marked(usable.columns, crowded.columns, transposed)};
    if (selection.rows.empty() || selection.columns.empty()) continue;
    Costs part = selected_costs(costs, selection);
    parts.push_back({std::move(selection.rows), std::move(selection.columns), transposed,
                     transposed ? part.transposed() : std::move(part)});
  }
  return parts;
}

std::unique_ptr<Solver> solve_parts(const Costs& whole, std::vector<Part> parts, StartSolver start,
                                    const SolverContext& context) {
  return std::make_unique<PartSolver>(whole, std::move(parts), start, context);
}

}  // namespace muster
