#include "solve/chance/mixing_search.h"

#include <numeric>

#include "model/stage.h"
#include "search/milp_solver.h"
#include "solve/chance/recourse_test.h"

namespace twostage::chance {
namespace {

class MixingHandler final : public Handler {
 public:
  MixingHandler(const Problem& problem, const Stop& stop, const Offer& offer)
      : problem_(problem),
        stop_(stop),
        offer_(offer),
        groups_(problem.chance_constraints->groups),
        probabilities_(problem.scenarios.probabilities()),
        first_stage_(problem.first_stage()),
        master_(first_stage_) {
    for (int g = 0; g < std::ssize(groups_); ++g) {
      master_.columns.resize(master_.columns.size() + count(), {0, 1, 0, true});
      master_.add_row(allowance_row(probabilities_, groups_[g].allowance(), first_waiver(g)));
    }
    add_first_stage_rows();
    if (problem.follower_columns() == 0) return;
    recourse_.emplace(problem, stop);
    add_mean_scenario();
  }

  const Milp& master() const { return master_; }
  double cutoff() const override { return cutoff_; }
  long extra_work() const override { return recourse_ ? recourse_->work() : 0; }

  /// Adds the cuts that hold up the master's relaxation to its rows, where the general cuts can build on
  /// them.
  void cut_root() {
    constexpr int kMostRounds = 200;
    constexpr int kRoundsPerRounding = 20;
    const std::unique_ptr<Lp> lp = make_lp(master_, stop_, LpKind::Sparse);
    const int own_rows = master_.row_count();
    for (int round = 0; round < kMostRounds; ++round) {
      const LpStatus status = lp->solve();
      if (status != LpStatus::Optimal) break;
      const std::vector<double> point(lp->values().begin(), lp->values().begin() + lp->columns());
      if (round % kRoundsPerRounding == 0) round_point(point);
      std::vector<Row> cuts = pooled_cuts(point, tolerance::kCutViolation);
      if (cuts.empty() && recourse_) {
        find_refusals(point, kRefusalsAtRoot);
        cuts = pooled_cuts(point, tolerance::kCutViolation);
      }
      if (cuts.empty() || round + 1 == kMostRounds) {
        keep_tight_cuts(*lp, own_rows);
        round_point(point);
        break;
      }
      if (round % 2 == 1) drop_slack_cuts(*lp, own_rows);
      for (const Row& cut : cuts) lp->add_row(cut);
    }
  }

  Verdict separate(Node& node) override {
    constexpr int kRoundsAtRoot = 50;
    const int rounds = node.depth() == 0 ? kRoundsAtRoot : 3;
    if (has_whole_decision(node.point()) && recourse_) return judge(node, false);
    constexpr int kNodesPerRounding = 128;
    const bool rounds_point = (nodes_ & (nodes_ - 1)) == 0 || (recourse_ && nodes_ % kNodesPerRounding == 0);
    if (node.round() == 0 && rounds_point) round_point(node.point());
    nodes_ += node.round() == 0 ? 1 : 0;
    if (node.round() >= rounds) return Verdict::Continue;
    for (Row& cut : pooled_cuts(node.point(), tolerance::kCutViolation))
      node.add_cut(std::move(cut), Scope::Global);
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override { return judge(node, true); }

  void try_decision(std::span<const double> point) {
    const std::optional<Waivers> waivers = needed_waivers(point);
    if (waivers && is_allowed(*waivers)) offer(point, *waivers);
  }

  /// The same, however little it gains.
  void adopt(const std::vector<double>& decision) {
    const std::optional<Waivers> waivers = needed_waivers(decision);
    if (waivers && is_allowed(*waivers)) cutoff_ = offer_(decision, *waivers).value_or(cutoff_);
  }

 private:
  static constexpr int kHard = -1;
  static constexpr int kRefusalsAtRoot = 8;
  struct Pooled {
    int group;  ///< Or kHard, for one that no waiver lifts.
    Demands demands;
  };

  int count() const { return problem_.scenario_count(); }
  int first_waiver(int group) const { return problem_.leader_columns + group * count(); }
  double allowance(int group) const { return group == kHard ? 0 : groups_[group].allowance(); }

  bool has_whole_decision(std::span<const double> point) const {
    for (int j = 0; j < problem_.leader_columns; ++j) {
      if (master_.columns[j].integer && !is_integral(point[j])) return false;
    }
    return true;
  }

  void add_first_stage_rows() {
    ChanceGroup others;
    std::vector<bool> is_chance(problem_.core.rows.size());
    for (const ChanceGroup& group : groups_) {
      for (const int row : group.rows) is_chance[row] = true;
    }
    for (int i = problem_.leader_rows; i < problem_.core.row_count(); ++i) {
      if (!is_chance[i]) others.rows.push_back(i);
    }
    for (int g = kHard; g < std::ssize(groups_); ++g) {
      std::vector<Side> sides = sides_of_group(problem_, g == kHard ? others : groups_[g]);
      std::erase_if(sides, [&](const Side& side) {
        const SparseVector& entries = problem_.core.rows[side.row].entries;
        return !entries.empty() && entries.back().index >= problem_.leader_columns;
      });
      const std::vector<std::vector<double>> values = values_of_sides(problem_, sides);
      for (std::size_t k = 0; k < sides.size(); ++k) {
        Demands demands(times(sides[k].sign, problem_.core.rows[sides[k].row].entries), values[k],
                        probabilities_, allowance(g));
        master_.add_row({demands.form, demands.quantile});
        pool_.push_back({g, std::move(demands)});
      }
    }
  }

  /// The mean of the replies in the scenarios that are kept meets the mean of their rows. With equal
  /// probabilities, as many as possible may as well be waived, and that mean is linear in the waivers.
  /// Otherwise each side is at least the mean of its lowest values.
  void add_mean_scenario() {
    const bool equal = std::ranges::count(probabilities_, probabilities_.front()) == count();
    Row& waived = master_.rows[problem_.leader_rows];
    const double kept = count() - waived.upper;
    if (equal) waived.lower = waived.upper;
    const int first_reply = master_.column_count();
    const Stage stage(problem_);
    master_.columns.insert(master_.columns.end(), stage.columns().begin(), stage.columns().end());
    ChanceGroup all{std::vector<int>(stage.all_rows().size())};
    std::iota(all.rows.begin(), all.rows.end(), problem_.leader_rows);
    const std::vector<Side> sides = sides_of_group(problem_, all);
    const std::vector<std::vector<double>> values = values_of_sides(problem_, sides);
    std::vector<bool> is_written(problem_.core.rows.size());
    for (std::size_t k = 0; k < sides.size(); ++k) {
      const Row row = stage.all_rows()[sides[k].row - problem_.leader_rows].joined(first_reply);
      const auto [least, most] = std::ranges::minmax(values[k]);
      const bool whole_row = k + 1 < sides.size() && sides[k + 1].row == sides[k].row && least == most;
      if (is_written[sides[k].row]) continue;
      if (whole_row && std::ranges::count(values[k + 1], values[k + 1].front()) == count()) {
        is_written[sides[k].row] = true;
        master_.add_row(row);
        continue;
      }
      Row mean{times(sides[k].sign, row.entries), least == most ? least : lowest_mean(values[k])};
      if (equal && least < most) {
        mean.lower = least;
        for (int s = 0; s < count(); ++s) {
          mean.lower += (values[k][s] - least) / kept;
          if (values[k][s] > least)
            mean.entries.push_back({first_waiver(0) + s, (values[k][s] - least) / kept});
        }
        std::ranges::sort(mean.entries, {}, &Entry::index);
      }
      master_.add_row(std::move(mean));
    }
  }

  double lowest_mean(const std::vector<double>& values) const {
    SparseVector rising;
    for (int s = 0; s < count(); ++s) rising.push_back({s, values[s]});
    std::ranges::sort(rising, {}, &Entry::value);
    const double share = 1 - allowance(0);
    double missing = share;
    double sum = 0;
    for (const auto& [scenario, value] : rising) {
      sum += std::min(missing, probabilities_[scenario]) * value;
      missing -= std::min(missing, probabilities_[scenario]);
    }
    return sum / share;
  }

  void keep_tight_cuts(const Lp& lp, int own_rows) {
    for (int i = own_rows; i < lp.rows(); ++i) {
      const int variable = lp.columns() + i;
      if (lp.basis()[variable] != Position::Basic) master_.add_row({lp.row_entries(i), lp.lower()[variable]});
    }
  }

  static void drop_slack_cuts(Lp& lp, int own_rows) {
    std::vector<int> slack_cuts;
    for (int i = own_rows; i < lp.rows(); ++i) {
      const int variable = lp.columns() + i;
      if (lp.values()[variable] > lp.lower()[variable] + slack(lp.lower()[variable])) slack_cuts.push_back(i);
    }
    lp.remove_rows(slack_cuts);
  }

  static double shortfall(const Row& cut, std::span<const double> point) {
    return (cut.lower - dot(cut.entries, point)) / std::max(1.0, std::abs(cut.lower));
  }

  /// The most violated ones.
  std::vector<Row> pooled_cuts(std::span<const double> point, double least_violation) const {
    const std::size_t most_cuts = recourse_ ? 10 : pool_.size();
    std::vector<std::pair<double, Row>> found;
    for (const auto& [group, demands] : pool_) {
      const double highest = demands.above.empty() ? demands.quantile : demands.above.front().value;
      if (dot(demands.form, point) >= highest) continue;
      const int first = first_waiver(std::max(group, 0));
      Row cut = demands.mixing_cut(point.subspan(first), first);
      const double violation = shortfall(cut, point);
      if (violation > least_violation) found.emplace_back(violation, std::move(cut));
    }
    std::ranges::stable_sort(found, std::greater(), [](const auto& cut) { return cut.first; });
    std::vector<Row> cuts;
    for (std::size_t k = 0; k < std::min(most_cuts, found.size()); ++k)
      cuts.push_back(std::move(found[k].second));
    return cuts;
  }

  /// A binary column that meets the highest side alone need count for no more than that.
  void add_refusal(int group) {
    RecourseTest::Refusal refusal = recourse_->refusal();
    const auto is_covering = [&](const Entry& entry) {
      return entry.value > 0 && master_.columns[entry.index].lower >= 0;
    };
    const double highest = std::ranges::max(refusal.sides);
    if (highest > 0 && std::ranges::all_of(refusal.form, is_covering)) {
      for (Entry& entry : refusal.form)
        entry.value = master_.columns[entry.index].integer ? std::min(entry.value, highest) : entry.value;
    }
    if (const double step = activity_step(refusal.form, master_.columns); step > 0) {
      for (double& side : refusal.sides) side = round_up(side / step) * step;
    }
    pool_.push_back(
        {group, Demands(std::move(refusal.form), refusal.sides, probabilities_, allowance(group))});
  }

  /// Tries the scenarios that `point` waives least.
  void find_refusals(std::span<const double> point, int wanted) {
    std::vector<int> order(count());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int s) { return point[first_waiver(0) + s]; });
    recourse_->set_decision(point);
    for (const int s : order) {
      if (wanted == 0 || point[first_waiver(0) + s] > 1 - tolerance::kIntegrality) break;
      if (recourse_->test(s, false) != Outcome::Infeasible) continue;
      add_refusal(0);
      --wanted;
    }
  }

  bool is_allowed(const Waivers& waivers) const {
    for (int g = 0; g < std::ssize(groups_); ++g) {
      if (1 - achieved_level(problem_, waivers[g]) > allowance(g)) return false;
    }
    return true;
  }

  /// Marks the scenarios whose sides the decision misses. False where it misses even the quantile.
  static bool mark_missed(const Pooled& pooled, std::span<const double> point, Waivers& waivers) {
    const double activity = dot(pooled.demands.form, point);
    const double reached = activity + slack(activity, tolerance::kLpError / 10);
    for (const auto& [scenario, side] : pooled.demands.above) {
      if (side <= reached) break;
      waivers[pooled.group][scenario] = true;
    }
    return reached >= pooled.demands.quantile;
  }

  /// Those that a decision cannot do without, as far as it takes to see that they are too many. Nothing where
  /// no waivers would do. Each scenario that it fails leaves its reason in the pool.
  std::optional<Waivers> needed_waivers(std::span<const double> point) {
    Waivers waivers(groups_.size(), std::vector<bool>(count()));
    for (const Pooled& pooled : pool_) {
      if (!mark_missed(pooled, point, waivers)) return std::nullopt;
    }
    if (!recourse_) return waivers;
    recourse_->set_decision(point);
    if (trial_order_.empty()) {
      trial_order_.resize(count());
      std::iota(trial_order_.begin(), trial_order_.end(), 0);
    }
    for (auto next = trial_order_.begin(); next != trial_order_.end() && is_allowed(waivers); ++next) {
      const int s = *next;
      if (waivers[0][s]) continue;
      const Outcome outcome = recourse_->test(s, false);
      if (outcome == Outcome::Optimal) continue;
      if (outcome == Outcome::Unknown) return std::nullopt;
      // A scenario that failed is likely to fail again.
      std::rotate(trial_order_.begin(), next, next + 1);
      add_refusal(0);
      waivers[0][s] = true;
      if (!mark_missed(pool_.back(), point, waivers)) return std::nullopt;
    }
    for (int s = 0; s < count() && is_allowed(waivers); ++s) {
      const Outcome outcome = waivers[0][s] ? recourse_->test(s, true) : Outcome::Optimal;
      if (outcome == Outcome::Infeasible) add_refusal(kHard);
      if (outcome != Outcome::Optimal) return std::nullopt;
    }
    return waivers;
  }

  std::vector<double> decision_in(std::span<const double> point) const {
    std::vector<double> decision(point.begin(), point.begin() + problem_.leader_columns);
    for (int j = 0; j < problem_.leader_columns; ++j)
      decision[j] = master_.columns[j].integer ? std::rint(decision[j]) + 0.0 : decision[j];
    return decision;
  }

  /// Whether the decision is recorded, or is no better than one that is.
  bool offer(std::span<const double> point, const Waivers& waivers) {
    const std::vector<double> decision = decision_in(point);
    double value = 0;
    for (int j = 0; j < problem_.leader_columns; ++j) value += master_.columns[j].cost * decision[j];
    if (value >= cutoff_) return true;
    const std::optional<double> cutoff = offer_(decision, waivers);
    if (cutoff) cutoff_ = *cutoff;
    return cutoff.has_value();
  }

  /// The decision is whole. Only it has a cost, so the node is done if any waivers suit it.
  Verdict judge(Node& node, bool waivers_are_whole) {
    const std::vector<double> point(node.point().begin(), node.point().end());
    const std::optional<Waivers> waivers = needed_waivers(decision_in(point));
    if (waivers && is_allowed(*waivers)) {
      const bool recorded = offer(point, *waivers);
      if (recorded) return Verdict::Close;
    }
    for (Row& cut : pooled_cuts(point, waivers_are_whole ? tolerance::kEquality : tolerance::kCutViolation))
      node.add_cut(std::move(cut), Scope::Global);
    return Verdict::Continue;
  }

  void round_point(std::span<const double> point) {
    recourse_ ? round_up_and_trim(point) : round_waivers(point);
  }

  bool is_feasible(const std::vector<double>& decision) {
    if (!first_stage_.admits(decision)) return false;
    const std::optional<Waivers> waivers = needed_waivers(decision);
    return waivers && is_allowed(*waivers);
  }

  /// Raises the whole columns, those that `point` uses most first, until the decision serves. Then takes
  /// back each that it can do without.
  void round_up_and_trim(std::span<const double> point) {
    std::vector<double> decision(point.begin(), point.begin() + problem_.leader_columns);
    std::vector<int> order;
    for (int j = 0; j < problem_.leader_columns; ++j) {
      const Column& column = master_.columns[j];
      if (column.integer) decision[j] = round_up(decision[j]);
      if (column.integer && column.cost > 0) order.push_back(j);
    }
    std::ranges::stable_sort(order, std::greater(), [&](int j) { return point[j]; });
    bool feasible = is_feasible(decision);
    for (auto j = order.begin(); j != order.end() && !feasible; ++j) {
      if (decision[*j] >= master_.columns[*j].upper) continue;
      ++decision[*j];
      feasible = is_feasible(decision);
    }
    if (!feasible) return;
    std::ranges::stable_sort(order, {}, [&](int j) { return std::pair(point[j], -master_.columns[j].cost); });
    for (const int j : order) {
      if (decision[j] <= master_.columns[j].lower) continue;
      --decision[j];
      feasible = is_feasible(decision);
      if (!feasible) ++decision[j];
    }
    try_decision(decision);
  }

  /// Waives the scenarios that `point` waives most, and finds the cheapest decision that meets what the pool
  /// knows of the others.
  void round_waivers(std::span<const double> point) {
    Waivers waivers(groups_.size(), std::vector<bool>(count()));
    for (int g = 0; g < std::ssize(groups_); ++g) {
      std::vector<int> order(count());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::stable_sort(order, std::greater(), [&](int s) { return point[first_waiver(g) + s]; });
      long double mass = 0;
      for (const int s : order) {
        waivers[g][s] = mass + probabilities_[s] <= allowance(g);
        mass += waivers[g][s] ? probabilities_[s] : 0;
      }
    }
    Milp rest = first_stage_;
    for (const Pooled& pooled : pool_) {
      const auto is_kept = [&](const Entry& entry) { return !waivers[pooled.group][entry.index]; };
      const auto highest = std::ranges::find_if(pooled.demands.above, is_kept);
      rest.add_row({pooled.demands.form,
                    highest == pooled.demands.above.end() ? pooled.demands.quantile : highest->value});
    }
    constexpr long kMostNodes = 200;
    const MilpResult best = solve_milp(rest, stop_, {.cutoff = cutoff_, .nodes = kMostNodes});
    if (!best.point.empty()) try_decision(best.point);
  }

  const Problem& problem_;
  const Stop& stop_;
  const Offer& offer_;
  const std::vector<ChanceGroup>& groups_;
  const std::vector<double> probabilities_;
  const Milp first_stage_;
  Milp master_;  ///< The first stage, the waivers, and any mean reply.
  std::vector<Pooled> pool_;
  std::optional<RecourseTest> recourse_;
  std::vector<int> trial_order_;
  double cutoff_ = kInfinity;
  long nodes_ = 0;
};

}  // namespace

Obstacle mixing_obstacle(const Problem& problem) {
  Obstacle obstacle;
  problem.scenarios.for_each_change([&](const Change& change) {
    const bool side = change.kind == Change::Kind::RowLower || change.kind == Change::Kind::RowUpper;
    if (!side || std::isinf(change.value) ||
        std::isinf(change.kind == Change::Kind::RowLower ? problem.core.rows[change.row].lower
                                                         : problem.core.rows[change.row].upper))
      obstacle = "more than finite sides are random";
  });
  const std::span replies = std::span(problem.core.columns).subspan(problem.leader_columns);
  if (std::ranges::any_of(replies, [](const Column& column) { return column.integer || column.cost != 0; }))
    return "the second stage has costs or integer columns";
  if (!replies.empty() && problem.chance_constraints->groups.size() > 1)
    return "there are a second stage and several groups";
  return obstacle;
}

SearchResult search_by_mixing(const OwnRun& run, const OwnReplicas& replicas, const Offer& offer) {
  constexpr int kCutRounds = 20;
  const Problem& problem = run.problem;
  const std::vector<double>& start = run.options.start;
  MixingHandler handler(problem, run.stop, offer);
  if (!start.empty() && problem.first_stage().admits(start)) handler.try_decision(start);
  handler.cut_root();
  const Milp& master = handler.master();
  // With a second stage, a whole decision settles its waivers.
  std::vector<int> priority(master.columns.size());
  std::fill_n(priority.begin(), problem.leader_columns, problem.follower_columns() > 0 ? 1 : 0);
  Tree tree(master,
            {.node_limit = run.options.node_limit,
             .objective_step = objective_step(master.columns),
             .priority = std::move(priority),
             .root_cut_rounds = kCutRounds,
             .progress = &run.progress},
            run.stop);
  return replicas.search(tree, handler,
                         [&](const std::vector<double>& decision) { handler.adopt(decision); });
}

}  // namespace twostage::chance
