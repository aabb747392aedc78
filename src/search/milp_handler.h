#pragma once

#include "search/milp_solver.h"
#include "search/tree.h"

namespace twostage {

/// Makes the tree solve an ordinary MILP. One handler may serve several trees over the same MILP in turn.
class MilpHandler final : public Handler {
 public:
  MilpHandler(const Milp& milp, const MilpLimits& limits);

  double cutoff() const override { return cutoff_; }
  Verdict prepare(Node& node) override;
  Verdict separate(Node& node) override;
  Verdict enforce(Node& node) override;
  Verdict unbounded(Node& /*node*/) override { return Verdict::Unbounded; }

  /// Keeps `point` if it is feasible and better.
  void offer(std::span<const double> point);
  /// The same for a point that is known to be feasible, and to cost `value`.
  void accept(std::span<const double> point, double value);
  /// The cutoff stays, so a point that is as good must follow.
  void forget_incumbent() { value_ = kInfinity; }
  double value() const { return value_; }
  const std::vector<double>& point() const { return point_; }
  /// What is known after `search`. Unbounded says only that the relaxation is.
  MilpResult result(const SearchResult& search) const;

 private:
  void round_with_locks(Node& node);

  const Milp& milp_;
  MilpLimits limits_;
  double cutoff_;
  double value_ = kInfinity;
  std::vector<double> point_;
  std::vector<signed char> safe_direction_;  ///< By column: the way in which rounding can break no row, or 0.
  std::vector<double> rounded_;
};

}  // namespace twostage
