// The master is the worst case over the points found so far, which is an ordinary problem with scenarios. The
// adversary then answers its decision with a worse point, or proves that there is none.
#include <fmt/core.h>

#include <map>

#include "solve/robust/adversary.h"
#include "solve/robust/searches.h"
#include "util/error.h"
#include "util/quiet.h"

namespace twostage::robust {
namespace {

class Master {
 public:
  Master(const Problem& original, const Form& form) : form_(form) {
    Milp& core = problem_.core = form.nominal;
    // Costs that need no reply are borne by a further column, as a scenario cannot change the first stage's.
    const auto needs_bearer = [&](const Effect& effect) {
      return effect.row < 0 && effect.column < form.first_columns;
    };
    if (form.is_static() || std::ranges::any_of(form.effects, needs_bearer))
      bearer_row_ = core.add_row({{{core.add_column({-kInfinity, kInfinity, 1}), -1}}, -kInfinity, 0});
    problem_.leader_columns = form.first_columns;
    problem_.leader_rows = form.first_rows;
    problem_.objective_constant = original.objective_constant;
    problem_.common_objective = true;
    for (int j = 0; j < core.column_count(); ++j) problem_.column_names.push_back(fmt::format("c{}", j));
    for (int i = 0; i < core.row_count(); ++i) problem_.row_names.push_back(fmt::format("r{}", i));
    for (int j = form.first_columns; j < core.column_count(); ++j)
      problem_.follower_cost.push_back(core.columns[j].cost);
    problem_.scenarios.clear();
  }

  const Problem& problem() const { return problem_; }
  const std::vector<Point>& points() const { return points_; }

  /// False for a point that it has.
  bool add(const Point& point) {
    const auto near = [](double left, double right) { return std::abs(left - right) <= slack(left); };
    if (std::ranges::any_of(points_,
                            [&](const Point& known) { return std::ranges::equal(known, point, near); }))
      return false;
    points_.push_back(point);
    problem_.scenarios.push_back({fmt::format("point{}", points_.size()), 1, changes_at(point)});
    for (Scenario& scenario : problem_.scenarios)
      scenario.probability = 1 / static_cast<double>(points_.size());
    return true;
  }

  /// With each open bound of the first stage at `reach`.
  Problem boxed(double reach) const {
    Problem problem = problem_;
    for (Column& column : std::span(problem.core.columns).first(form_.first_columns)) {
      if (std::isinf(column.lower)) column.lower = std::min(column.upper, 0.0) - reach;
      if (std::isinf(column.upper)) column.upper = std::max(column.lower, 0.0) + reach;
    }
    return problem;
  }

 private:
  std::vector<Change> changes_at(const Point& point) const {
    using enum Change::Kind;
    std::map<std::pair<int, int>, double> gains;
    for (const auto& [uncertain, row, column, value] : form_.effects) {
      const bool borne = row < 0 && column < form_.first_columns;
      if (point[uncertain] != 0) gains[{borne ? bearer_row_ : row, column}] += value * point[uncertain];
    }
    std::vector<Change> changes;
    for (const auto& [place, gain] : gains) {
      const auto [row, column] = place;
      if (row < 0) {
        for (const Change::Kind kind : {Cost, FollowerCost})
          changes.push_back({kind, -1, column, problem_.core.columns[column].cost + gain});
        continue;
      }
      const Row& core = problem_.core.rows[row];
      if (column != Effect::kAlone) {
        const auto entry = std::ranges::find(core.entries, column, &Entry::index);
        changes.push_back(
            {Coefficient, row, column, (entry == core.entries.end() ? 0 : entry->value) + gain});
        continue;
      }
      if (std::isfinite(core.lower)) changes.push_back({RowLower, row, -1, core.lower - gain});
      if (std::isfinite(core.upper)) changes.push_back({RowUpper, row, -1, core.upper - gain});
    }
    return changes;
  }

  const Form& form_;
  Problem problem_;
  int bearer_row_ = -1;
  std::vector<Point> points_;
};

class PointGenerator {
 public:
  explicit PointGenerator(const Search& search) : search_(search), master_(search.problem, search.form) {
    master_.add(search.form.some_point);
  }

  Result solve() {
    const Incumbent& incumbent = search_.incumbent;
    while (!search_.stop.requested()) {
      const Result relaxed = solve_master(master_.problem(), true);
      if (relaxed.status == Status::Infeasible)
        return search_.result(incumbent.solution() ? bound_ : kInfinity);
      if (relaxed.status == Status::Unbounded) {
        const std::optional<Result> ending = add_point_for_floor();
        if (ending) return *ending;
        continue;
      }
      bound_ = std::max(bound_, relaxed.bound);
      search_.progress.report(std::min(bound_, incumbent.value()), nodes_, std::ssize(master_.points()));
      if (bound_ >= incumbent.cutoff()) break;
      if (relaxed.status != Status::Optimal) return search_.result(bound_, relaxed.status);
      const Attack attack = answer(*relaxed.solution);
      if (attack.outcome == Outcome::Unbounded) return {Status::Unbounded};
      if (bound_ >= incumbent.cutoff()) break;
      const bool added = add_points_of(attack);
      if (!added && master_gap_ == 0) break;
      const Solution& foreseen = *relaxed.solution;
      const double surprise =
          attack.cost + search_.form.first_stage_cost(foreseen.leader) - foreseen.objective;
      set_master_gap(added ? surprise : 0, foreseen.objective);
    }
    return search_.result(bound_);
  }

 private:
  static constexpr double kLoosestGap = 0.02;

  /// While the adversary still finds much, the master need not be solved to the end.
  void set_master_gap(double surprise, double value) {
    constexpr double kShareOfSurprise = 0.2;
    const double size = std::max(search_.options.gap_floor, std::abs(search_.problem.user_objective(value)));
    const double open = std::min(surprise, search_.incumbent.value() - bound_);
    master_gap_ = std::min(kLoosestGap, kShareOfSurprise * open / size);
    if (master_gap_ <= search_.options.gap) master_gap_ = 0;
  }

  Result solve_master(const Problem& problem, bool is_relaxation) {
    Options options = search_.options;
    options.risk = {"worst-case"};
    options.gap = std::max(master_gap_, options.gap / 2);
    options.node_limit -= std::min(nodes_, options.node_limit);
    options.start = search_.incumbent.solution() ? search_.incumbent.solution()->leader : Point();
    options.debug_solution.clear();
    Progress progress(problem, search_.progress, Progress::Relaxation{});
    const log::Quiet quiet;
    Result result =
        twostage::solve(problem, options, search_.stop, {.progress = is_relaxation ? &progress : nullptr});
    nodes_ += result.statistics.nodes;
    return result;
  }

  /// The adversary may leave off once it has a point that the master lacks, but has more patience each time.
  Attack answer(const Solution& relaxed) {
    constexpr long kFirstPatience = 2000;
    const Form& form = search_.form;
    const double foreseen = relaxed.objective - form.first_stage_cost(relaxed.leader);
    const AttackLimits limits{foreseen + slack(relaxed.objective, tolerance::kFeasibility),
                              kFirstPatience + solves_ / 4};
    Attack attack = find_worst_case(form, relaxed.leader, master_.points(), limits, search_.stop);
    solves_ += attack.solves;
    search_.progress.count_subproblems(attack.solves, 0);
    if (attack.outcome == Outcome::Optimal)
      search_.incumbent.offer(form.solution(relaxed.leader, attack.point, attack.reply, attack.cost));
    return attack;
  }

  bool add_points_of(const Attack& attack) {
    bool added = !attack.point.empty() && master_.add(attack.point);
    for (const Point& point : attack.further_points) added |= master_.add(point);
    return added;
  }

  /// The points so far leave the master without a floor. A decision that lies far out draws one that helps.
  /// Returns a result where the search is over.
  std::optional<Result> add_point_for_floor() {
    constexpr double kGrowth = 1e3;
    constexpr double kFarthest = 1e9;
    for (; reach_ <= kFarthest; reach_ *= kGrowth) {
      Problem boxed = master_.boxed(reach_);
      Result relaxed = solve_master(boxed, false);
      if (relaxed.status == Status::Unbounded) {
        // The replies have no floor at these points, so any decision will do.
        for (Column& column : boxed.core.columns) column.cost = 0;
        std::ranges::fill(boxed.follower_cost, 0);
        for (Scenario& scenario : boxed.scenarios)
          std::erase_if(scenario.changes, [](const Change& change) { return change.row < 0; });
        relaxed = solve_master(boxed, false);
      }
      if (relaxed.status == Status::Infeasible) continue;
      if (relaxed.status != Status::Optimal) return search_.result(bound_, relaxed.status);
      const Attack attack =
          find_worst_case(search_.form, relaxed.solution->leader, master_.points(), {}, search_.stop);
      if (attack.outcome == Outcome::Unbounded) return Result{Status::Unbounded};
      if (attack.outcome == Outcome::Unknown) return search_.result(bound_);
      const bool added = add_points_of(attack);
      if (added) return std::nullopt;
    }
    throw InputError(
        "the worst case keeps improving as the first stage grows past 1e9, so the problem seems unbounded; "
        "bound the first-stage columns");
  }

  const Search& search_;
  Master master_;
  double bound_ = -kInfinity;
  double master_gap_ = kLoosestGap;  ///< 0 for the gap that the user asked for.
  double reach_ = 1e3;
  long nodes_ = 0;
  long solves_ = 0;
};

}  // namespace

Result generate_points(const Search& search) {
  return PointGenerator(search).solve();
}

}  // namespace twostage::robust
