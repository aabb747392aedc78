// Replies that refute many attacks at once.
//
// To refute an attack, a reply need not be the best: it need only gain as much as the incumbent concedes.
// Among those, an LP looks for one that few changes to the attack can close. Column j has a share z⁺ⱼ ≤ 1 of
// xⱼ = 1 that the reply withstands, and a share z⁻ⱼ ≤ 1 of xⱼ = 0, so each link reads
//
//   follower·y + Σ aⱼ·z⁺ⱼ over aⱼ > 0 + Σ aⱼ·(1 − z⁻ⱼ) over aⱼ < 0 ≤ limit.
//
// Maximising the shares leaves most of them at 1. Integer columns are then fixed by a dive.
#pragma once

#include "backend/lp.h"
#include "engines/zero_sum/defence.h"
#include "model/technique.h"

namespace twostage::zero_sum {

Obstacle needs_opposed_objectives(const Task& task);

inline const Technique kSparseReplies{"sparse-replies", Technique::Kind::Search, needs_opposed_objectives};

/// The costs of the defence's columns are their gains. A reply that is empty stands for none, and proves
/// nothing.
class SparseReplies {
 public:
  struct Request {
    std::span<const double> attack;
    std::span<const double> weights;  ///< By leader column: how much it is worth to withstand it.
    double least_gain = 0;
    int refinements = 0;  ///< Further LPs that may be spent on withstanding more columns in full.
  };

  SparseReplies(const Defence& defence, int leader_columns, const Stop& stop);

  std::vector<double> find(const Request& request);
  /// The best reply of an LP follower, from the last one's basis. It is seldom sparse, but far cheaper.
  std::vector<double> find_best(std::span<const double> attack);
  long work() const { return lp_->work() + (follower_lp_ ? follower_lp_->work() : 0) + work_; }

 private:
  void load(const Request& request);
  bool solve(Lp& lp);
  bool try_bounds(int column, double lower, double upper);
  void undo_to(std::size_t mark);
  void withstand_more(const Request& request);
  bool dive();
  std::vector<double> reply_at_point(std::span<const double> attack);

  const Defence& defence_;
  std::vector<int> at_one_;   ///< By leader column: its z⁺ in the LP, or −1.
  std::vector<int> at_zero_;  ///< Likewise z⁻.
  std::vector<int> integer_columns_;
  std::vector<double> loading_;  ///< By follower column: positive where raising it uses up the links.
  const Stop& stop_;
  std::unique_ptr<Lp> lp_;
  std::unique_ptr<Lp> follower_lp_;
  std::vector<double> point_;  ///< The LP's last optimum.
  std::vector<std::pair<int, Interval>> trail_;
  long entries_ = 0;
  long work_ = 0;
};

}  // namespace twostage::zero_sum
