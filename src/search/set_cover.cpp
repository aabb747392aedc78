#include "search/set_cover.h"

#include <deque>
#include <numeric>

#include "search/milp_handler.h"
#include "search/special_solvers.h"

namespace twostage::set_cover {
namespace {

/// What is left to cover at a node.
struct Remainder {
  struct Set {
    int column = 0;
    int begin = 0;  ///< Its open elements, as a range of `members`.
    int end = 0;
    double cost = 0;
    double reduced_cost = 0;  ///< Infinite once the set is ruled out.
  };

  std::span<const int> elements_of(const Set& set) const {
    return {members.data() + set.begin, members.data() + set.end};
  }

  std::vector<Set> sets;
  std::vector<int> members;
  std::vector<double> prices;  ///< By element.
  std::vector<int> branches;   ///< The sets that hold the element that is branched on.
};

class CoverSearch {
 public:
  CoverSearch(const Milp& milp, const MilpLimits& limits, long work_limit, const Stop& stop)
      : milp_(milp),
        stop_(stop),
        handler_(milp, limits),
        target_(limits.target),
        step_(objective_step(milp.columns)),
        work_limit_(work_limit),
        point_(milp.columns.size()) {}

  MilpResult solve() {
    levels_.push_back(whole_cover());
    visit(0, 0);
    if (cut_short_)
      return handler_.result({Termination::NodeLimit, std::min(root_bound_, handler_.cutoff())});
    return handler_.result({Termination::Complete, handler_.cutoff()});
  }

  long work() const { return work_; }

 private:
  /// Each element begins at the least that any set charges for each of its elements.
  Remainder whole_cover() const {
    std::vector<std::vector<int>> elements(milp_.columns.size());
    for (int i = 0; i < milp_.row_count(); ++i) {
      for (const Entry& entry : milp_.rows[i].entries) elements[entry.index].push_back(i);
    }
    Remainder whole{.prices = std::vector(milp_.rows.size(), kInfinity)};
    for (int j = 0; j < milp_.column_count(); ++j) {
      const double cost = milp_.columns[j].cost;
      const int begin = static_cast<int>(whole.members.size());
      for (const int i : elements[j]) {
        whole.members.push_back(i);
        whole.prices[i] = std::min(whole.prices[i], cost / static_cast<double>(elements[j].size()));
      }
      whole.sets.push_back({j, begin, static_cast<int>(whole.members.size()), cost});
    }
    return whole;
  }

  /// A better cover costs less than this.
  double ceiling() const {
    const double cutoff = handler_.cutoff();
    if (step_ == 0 || std::isinf(cutoff)) return cutoff;
    const double best_below = step_ * (std::ceil(cutoff / step_) - 1);
    return std::min(cutoff,
                    best_below + tolerance::kSmallShare * step_ + slack(cutoff, tolerance::kRoundoff));
  }

  /// The bound at `trial_`. Leaves the reduced costs, and adds the subgradient to `direction_`.
  double evaluate(const Remainder& node) {
    double bound = std::accumulate(trial_.begin(), trial_.end(), 0.0);
    reduced_costs_.resize(node.sets.size());
    for (std::size_t k = 0; k < node.sets.size(); ++k) {
      double reduced_cost = node.sets[k].cost;
      for (const int i : node.elements_of(node.sets[k])) reduced_cost -= trial_[i];
      reduced_costs_[k] = reduced_cost;
      if (reduced_cost >= 0) continue;
      bound += reduced_cost;
      for (const int i : node.elements_of(node.sets[k])) --direction_[i];
    }
    work_ += std::ssize(node.members) + 4 * std::ssize(node.sets) + 4 * std::ssize(trial_);
    return bound;
  }

  /// The best bound in so many steps, or the first that fills `room`. The node keeps its prices.
  double ascend(Remainder& node, double room, int steps) {
    constexpr double kMomentum = 0.5;
    constexpr double kShrinking = 0.9;  // of the step, after one that failed
    constexpr double kPastRoom = 1.02;
    constexpr double kPastPrices = 1.5;
    trial_ = node.prices;
    direction_.assign(trial_.size(), 0);
    double best = -kInfinity;
    double length = 1;
    for (int step = 0; step < steps && best < room; ++step) {
      for (double& slope : direction_) slope = kMomentum * slope + 1;
      const double bound = evaluate(node);
      if (bound > best) {
        best = bound;
        node.prices = trial_;
        for (std::size_t k = 0; k < node.sets.size(); ++k) node.sets[k].reduced_cost = reduced_costs_[k];
      } else {
        length *= kShrinking;
      }
      double square = 0;
      double total = 0;
      for (std::size_t i = 0; i < trial_.size(); ++i) {
        direction_[i] = trial_[i] > 0 ? direction_[i] : std::max(0.0, direction_[i]);
        square += direction_[i] * direction_[i];
        total += trial_[i];
      }
      if (square < tolerance::kSmallShare) break;
      const double aim = std::min(kPastRoom * room, kPastPrices * total);
      const double move = length * (aim - bound) / square;
      for (std::size_t i = 0; i < trial_.size(); ++i)
        trial_[i] = std::max(0.0, trial_[i] + move * direction_[i]);
    }
    return best;
  }

  /// Rules out the sets that fill `gap`, and lists the branches, the most promising first.
  void choose_branches(Remainder& node, double gap) {
    holders_.assign(node.prices.size(), 0);
    for (Remainder::Set& set : node.sets) {
      if (set.reduced_cost >= gap) {
        set.reduced_cost = kInfinity;
        continue;
      }
      for (const int i : node.elements_of(set)) ++holders_[i];
    }
    const auto rarest = static_cast<int>(std::ranges::min_element(holders_) - holders_.begin());
    node.branches.clear();
    for (int k = 0; k < std::ssize(node.sets); ++k) {
      const Remainder::Set& set = node.sets[k];
      if (set.reduced_cost < kInfinity && std::ranges::binary_search(node.elements_of(set), rarest))
        node.branches.push_back(k);
    }
    std::ranges::sort(node.branches, {}, [&](int k) { return std::pair(node.sets[k].reduced_cost, k); });
  }

  /// Writes what `taken` leaves of `node` into `child`, whose elements are numbered anew.
  void take(const Remainder& node, const Remainder::Set& taken, Remainder& child) {
    numbers_.assign(node.prices.size(), 0);
    for (const int i : node.elements_of(taken)) numbers_[i] = -1;
    child.prices.clear();
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      if (numbers_[i] < 0) continue;
      numbers_[i] = static_cast<int>(child.prices.size());
      child.prices.push_back(node.prices[i]);
    }
    child.sets.clear();
    child.members.resize(node.members.size());
    int end = 0;
    for (const Remainder::Set& set : node.sets) {
      if (set.reduced_cost == kInfinity) continue;
      const int begin = end;
      for (const int i : node.elements_of(set)) {
        child.members[end] = numbers_[i];
        end += numbers_[i] >= 0 ? 1 : 0;
      }
      if (end > begin) child.sets.push_back({set.column, begin, end, set.cost});
    }
    child.members.resize(end);
    work_ += 2 * std::ssize(node.members);
  }

  void visit(int depth, double spent) {
    constexpr int kRootSteps = 200;
    constexpr int kSteps = 15;
    Remainder& node = levels_[depth];
    if (node.prices.empty()) return handler_.accept(point_, spent);
    double bound = spent + ascend(node, ceiling() - spent, depth == 0 ? kRootSteps : kSteps);
    if (depth == 0) root_bound_ = bound - slack(bound);
    if (bound >= ceiling()) return;
    choose_branches(node, ceiling() - bound);
    if (depth + 1 == std::ssize(levels_)) levels_.emplace_back();
    for (const int k : node.branches) {
      Remainder::Set& set = node.sets[k];
      const double reduced_cost = set.reduced_cost;
      if (bound + std::max(0.0, reduced_cost) >= ceiling()) return;
      cut_short_ = cut_short_ || handler_.value() <= target_ || work_ >= work_limit_ || stop_.requested();
      if (cut_short_) return;
      // The later branches do without this set, and so without what it took off the bound.
      set.reduced_cost = kInfinity;
      bound -= std::min(0.0, reduced_cost);
      take(node, set, levels_[depth + 1]);
      point_[set.column] = 1;
      visit(depth + 1, spent + set.cost);
      point_[set.column] = 0;
    }
  }

  const Milp& milp_;
  const Stop& stop_;
  MilpHandler handler_;  ///< Keeps the incumbent.
  double target_;
  double step_;
  long work_limit_;
  std::vector<double> point_;
  std::deque<Remainder> levels_;
  std::vector<double> trial_;  ///< Prices, by element.
  std::vector<double> direction_;
  std::vector<double> reduced_costs_;  ///< At `trial_`, by set.
  std::vector<int> holders_;           ///< By element: how many sets hold it.
  std::vector<int> numbers_;           ///< By element: its number in the child, or −1.
  double root_bound_ = -kInfinity;
  bool cut_short_ = false;
  long work_ = 0;
};

/// Whether any one column meets `row`, all together do, and none at all does not.
bool asks_for_one(const Row& row) {
  const double sign = row.lower > 0 ? 1 : -1;
  const double needed = sign > 0 ? row.lower : -row.upper;
  double total = 0;
  for (const Entry& entry : row.entries) {
    if (sign * entry.value < needed) return false;
    total += entry.value;
  }
  return needed > row_tolerance(row.entries) && total >= row.lower && total <= row.upper;
}

}  // namespace

bool is_cover(const Milp& milp) {
  const auto is_set = [](const Column& column) {
    return column.integer && column.lower == 0 && column.upper == 1 && column.cost > 0;
  };
  return std::ranges::all_of(milp.columns, is_set) && std::ranges::all_of(milp.rows, asks_for_one);
}

bool is_dense(const Milp& milp) {
  constexpr long kMostCellsPerEntry = 16;
  constexpr long kLeastEntriesPerRow = 4;
  constexpr long kMostEntries = 200'000;  // each level of the search holds a copy
  long entries = 0;
  for (const Row& row : milp.rows) entries += std::ssize(row.entries);
  return entries <= kMostEntries && entries >= kLeastEntriesPerRow * milp.row_count() &&
         kMostCellsPerEntry * entries >= std::ssize(milp.rows) * milp.column_count();
}

MilpResult search(const Milp& milp, const MilpLimits& limits, long work_limit, const Stop& stop, long& work) {
  if (limits.nodes < work_limit / kWorkPerLpNode) work_limit = limits.nodes * kWorkPerLpNode;
  CoverSearch cover(milp, limits, work_limit, stop);
  MilpResult result = cover.solve();
  result.nodes = cover.work() / kWorkPerLpNode;
  work += cover.work();
  kSolver.record(result.outcome != Outcome::Unknown, cover.work());
  return result;
}

}  // namespace twostage::set_cover
