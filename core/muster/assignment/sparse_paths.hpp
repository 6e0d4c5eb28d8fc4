#pragma once

#include <vector>

#include "muster/assignment/market.hpp"

namespace muster {

/// Turns an auction's nearly optimal matching into an optimal one. Rows that do not hold their very best column give
/// it up, and return by shortest augmenting paths. A search reads a row's best columns first, and the rest only as
/// far as it has to.
class SparsePaths {
 public:
  /// `epsilon` is the auction's last.
  SparsePaths(Market& market, double epsilon, const SolverContext& context);

  /// True once every row has its column.
  bool augment(std::int64_t& budget);

 private:
  /// A column, or the unread rest of a row.
  struct Candidate {
    double reach;
    int id;  ///< The column, or -1 - row.

    bool operator>(const Candidate& other) const { return reach != other.reach ? reach > other.reach : id > other.id; }
  };

  void seat_idle_rows();
  void release_loose_rows();
  void add_row(int root);
  void reach_column(int column, int row, double reach);
  void reach_row(int row, double reach, double value);
  void read_row(int row, double depth);
  void read_idle_rows(int row, double reach);
  void push(Candidate candidate);
  void finish_search(int root);

  Market& market_;
  AssignmentWork& work_;
  double epsilon_;
  std::vector<int> free_rows_;
  std::vector<double> held_cost_;  ///< By column: its cost to the row that holds it.

  std::vector<double> reach_;  ///< By column; minus infinity once closed.
  std::vector<int> reached_from_;
  std::vector<int> touched_;
  std::vector<Candidate> closed_;
  std::vector<Candidate> heap_;
  std::vector<double> row_value_;  ///< Of the rows in the search: their least `cost + price`.
  std::vector<double> row_base_;   ///< What a column's value is raised by to give its reach.
  double nearest_ = 0;             ///< The reach that the search has come to.
  int sink_ = kUnassigned;         ///< The nearest free column so far.
  double sink_reach_ = kForbidden;
};

}  // namespace muster
