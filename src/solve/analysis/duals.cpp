#include "solve/analysis/duals.h"

#include "backend/lp.h"
#include "engines/high_point_relaxation.h"
#include "model/lower_levels.h"
#include "model/scenario_tree.h"
#include "model/stage.h"
#include "oracle/bare_core.h"
#include "util/error.h"
#include "util/parallel.h"

namespace twostage {
namespace {

bool is_lone_model(const Problem& problem) {
  return problem.follower_columns() == 0 && !problem.stochastic();
}

struct LpSolution {
  double value = kInfinity;  ///< Infinite where the LP was not solved.
  std::vector<double> point;
  std::vector<double> reduced_costs;
  std::vector<double> duals;
};

/// Starts from `basis`, if there is one, and leaves its own there.
LpSolution solve_lp(Milp milp, Basis& basis, const Stop& stop) {
  // The checker has passed a row that holds no column, perhaps by a hair, and its dual is 0.
  for (Row& row : milp.rows) {
    if (std::ranges::all_of(row.entries, [](Entry entry) { return entry.value == 0; })) row = {};
  }
  if (milp.columns.empty()) return {.value = 0, .duals = std::vector<double>(milp.row_count())};
  const std::unique_ptr<Lp> lp = make_lp(milp, stop);
  if (!basis.empty()) lp->set_basis(basis);
  if (lp->solve() != LpStatus::Optimal) return {};
  basis = lp->basis();
  const std::span<const double> rates = lp->reduced_costs();
  return {lp->objective(),
          {lp->values().begin(), lp->values().begin() + lp->columns()},
          {rates.begin(), rates.begin() + lp->columns()},
          {rates.begin() + lp->columns(), rates.end()}};
}

/// The follower's optimum and duals in each scenario.
std::vector<LpSolution> solve_scenarios(const Problem& problem, std::span<const double> leader, int threads,
                                        const Stop& stop) {
  // Fixed, so that the starting bases, and with them degenerate duals, do not depend on the threads.
  constexpr int kScenariosPerTask = 64;
  const int count = problem.scenario_count();
  std::vector<LpSolution> solutions(count);
  parallel_for(threads, (count + kScenariosPerTask - 1) / kScenariosPerTask, [&](int task) {
    if (stop.requested()) return;
    Stage stage(problem);
    Basis basis;
    for (int s = task * kScenariosPerTask; s < std::min(count, (task + 1) * kScenariosPerTask); ++s) {
      stage.select(s);
      LpSolution solution = solve_lp(stage.follower_problem(leader), basis, stop);
      solutions[s] = {.value = solution.value, .duals = std::move(solution.duals)};
    }
  });
  return solutions;
}

/// The costs of a tree's nodes are weighted by their probabilities, and so are the duals until now.
void divide_by_node_probabilities(const Problem& problem, Duals& duals) {
  for (int s = 0; problem.scenario_tree && s < problem.scenario_count(); ++s) {
    if (duals.by_scenario[s].empty()) continue;
    const auto probabilities = problem.scenario_tree->node_probabilities(s);
    for (std::size_t t = 2; t < probabilities.size(); ++t) {
      for (const int first : problem.scenario_tree->periods[t].rows) {
        for (std::size_t node = 0; node < probabilities[t].size(); ++node)
          duals.by_scenario[s][first + node - duals.first_row] /= probabilities[t][node];
      }
    }
  }
}

/// Near the optimal decision, most scenarios' costs are affine, and their own duals are those of the whole
/// problem. So one LP holds the first stage, in a small box, and only the scenarios whose costs have a kink
/// there. Its duals stand once the box binds nowhere, and the other scenarios are still on their lines at its
/// optimum.
class WholeProblem {
 public:
  WholeProblem(const Problem& problem, std::span<const double> leader, const Options& options,
               const Stop& stop)
      : problem_(problem),
        leader_(leader),
        options_(options),
        stop_(stop),
        own_(solve_scenarios(problem, leader, options.threads, stop)) {
    constexpr long kRowsSolvedAtOnce = 2000;
    const bool small = 1L * problem.scenario_count() * problem.core.row_count() <= kRowsSolvedAtOnce;
    for (int s = 0; s < problem.scenario_count(); ++s) {
      if (small || !options.risk.is_neutral(problem.scenarios) || own_[s].value == kInfinity)
        kinked_.push_back(s);
    }
  }

  Duals solve() {
    constexpr double kBoxGrowth = 100;
    for (double radius = tolerance::kFeasibility; !stop_.requested() && radius < 1 / tolerance::kRoundoff;) {
      Basis basis;
      const bool whole = std::ssize(kinked_) == problem_.scenario_count();
      const Milp milp = joint_lp(whole ? kInfinity : radius);
      const LpSolution joint = solve_lp(milp, basis, stop_);
      if (joint.value == kInfinity && whole) break;
      const std::size_t known_kinks = kinked_.size();
      if (joint.value < kInfinity && !whole) add_kinks(joint.point);
      if (kinked_.size() > known_kinks) continue;
      if (joint.value < kInfinity && !leans_on_box(milp, joint)) return duals_from(joint.duals);
      radius *= kBoxGrowth;
    }
    return {problem_.leader_rows, std::vector<std::vector<double>>(problem_.scenario_count()),
            std::vector<double>()};
  }

 private:
  /// Adds factor times the slope of the scenario's cost at the decision.
  void add_slope(const Stage& stage, double factor, std::span<double> slope) const {
    for (std::size_t i = 0; i < stage.all_rows().size(); ++i) {
      for (const auto& [j, value] : stage.all_rows()[i].leader)
        slope[j] -= factor * own_[stage.scenario()].duals[i] * value;
    }
  }

  Milp joint_lp(double radius) const {
    Problem part = bare_core(problem_);
    std::vector<double> slope(problem_.leader_columns);
    Stage stage(problem_);
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      if (std::ranges::binary_search(kinked_, s)) {
        part.scenarios.push_back(problem_.scenarios.scenario(s));
      } else {
        stage.select(s);
        add_slope(stage, problem_.scenarios.probability(s), slope);
      }
    }
    Milp milp = kinked_.empty() ? problem_.first_stage() : high_point_relaxation(part, options_.risk);
    for (int j = 0; j < problem_.leader_columns; ++j) {
      Column& column = milp.columns[j];
      const double reach = column.integer ? 0 : radius * std::max(1.0, std::abs(leader_[j]));
      column = {std::max(column.lower, leader_[j] - reach), std::min(column.upper, leader_[j] + reach),
                column.cost + slope[j]};
    }
    return milp;
  }

  bool leans_on_box(const Milp& milp, const LpSolution& joint) const {
    for (int j = 0; j < problem_.leader_columns; ++j) {
      const Column& own = problem_.core.columns[j];
      const double rate = joint.reduced_costs[j];
      const bool at_wall = rate > 0 ? milp.columns[j].lower > own.lower : milp.columns[j].upper < own.upper;
      if (!own.integer && at_wall && std::abs(rate) > slack(own.cost)) return true;
    }
    return false;
  }

  void add_kinks(std::span<const double> point) {
    const std::vector<LpSolution> there = solve_scenarios(problem_, point, options_.threads, stop_);
    std::vector<int> kinked;
    Stage stage(problem_);
    for (int s = 0; s < problem_.scenario_count(); ++s) {
      if (!std::ranges::binary_search(kinked_, s)) {
        stage.select(s);
        std::vector<double> slope(problem_.leader_columns);
        add_slope(stage, 1, slope);
        const double line = own_[s].value + dot(slope, point.first(slope.size())) - dot(slope, leader_);
        if (there[s].value <= line + slack(line, tolerance::kRoundoff)) continue;
      }
      kinked.push_back(s);
    }
    kinked_ = std::move(kinked);
  }

  Duals duals_from(std::span<const double> joint) {
    Duals duals{problem_.leader_rows, {}, std::vector(joint.begin(), joint.begin() + problem_.leader_rows)};
    for (LpSolution& solution : own_) duals.by_scenario.push_back(std::move(solution.duals));
    const std::size_t rows = problem_.core.row_count() - problem_.leader_rows;
    for (std::size_t k = 0; k < kinked_.size(); ++k) {
      const double probability = problem_.scenarios.probability(kinked_[k]);
      std::vector<double>& own = duals.by_scenario[kinked_[k]];
      own.clear();
      for (const double dual : joint.subspan(problem_.leader_rows + k * rows, rows))
        own.push_back(dual / probability);
    }
    divide_by_node_probabilities(problem_, duals);
    return duals;
  }

  const Problem& problem_;
  std::span<const double> leader_;
  const Options& options_;
  const Stop& stop_;
  std::vector<LpSolution> own_;  ///< By scenario, at the decision.
  std::vector<int> kinked_;      ///< Rising.
};

}  // namespace

void require_duals(const Problem& problem) {
  require_two_levels(problem, "--duals");
  for (int j = is_lone_model(problem) ? 0 : problem.leader_columns; j < problem.core.column_count(); ++j) {
    if (!problem.core.columns[j].integer) continue;
    throw InputError("--duals needs a second stage that is an LP, but its column " + problem.column_names[j] +
                     " is integer; `twostage value-function --row` shows what a right-hand side is worth");
  }
}

Duals second_stage_duals(const Problem& problem, std::span<const double> leader, const Options& options,
                         const Stop& stop) {
  if (Basis none; is_lone_model(problem)) return {0, {solve_lp(problem.core, none, stop).duals}};
  Duals duals{problem.first_follower_row()};
  for (LpSolution& solution : solve_scenarios(problem, leader, options.threads, stop))
    duals.by_scenario.push_back(std::move(solution.duals));
  divide_by_node_probabilities(problem, duals);
  return duals;
}

Duals optimal_duals(const Problem& problem, std::span<const double> leader, const Options& options,
                    const Stop& stop) {
  const bool one_objective =
      problem.common_objective && problem.coupling_rows == 0 && !is_lone_model(problem);
  return one_objective ? WholeProblem(problem, leader, options, stop).solve()
                       : second_stage_duals(problem, leader, options, stop);
}

}  // namespace twostage
