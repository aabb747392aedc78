#include "engines/interdiction/cut_search.h"

#include <deque>

#include "engines/enumeration/enumeration.h"
#include "engines/high_point_relaxation.h"
#include "engines/interdiction/dominance.h"
#include "engines/interdiction/interdiction_cuts.h"
#include "engines/interdiction/reply_costs.h"
#include "engines/interdiction/slack_rows.h"
#include "engines/refiner.h"
#include "engines/replica.h"
#include "search/covering/threats.h"
#include "search/heuristics/heuristics.h"
#include "search/sharing/shared_tree.h"

namespace twostage::interdiction {
namespace {

/// Whether the leader's weights are its own, and an LP for each block is cheap.
bool weighs_replies(const Run& run, const GainBlocks& game) {
  constexpr std::size_t kMostBlocks = 50;
  const auto has_floor = [](const GainBlock& block) {
    return std::isfinite(block.least_cost + block.least_gain);
  };
  return run.structure.alignment == Alignment::Free && kReplyCosts.applies(run) &&
         game.blocks.size() <= kMostBlocks && std::ranges::all_of(game.blocks, has_floor);
}

/// Its columns: the leader's, a θ for each block, a γ for each block's gain if replies are weighed, each
/// scenario's fixed cost, and those of the risk measure.
struct Master {
  Master(const Run& run, const GainBlocks& game)
      : milp(run.problem.first_stage()), has_gains(weighs_replies(run, game)) {
    const Problem& problem = run.problem;
    if (kDominance.applies(run))
      std::ranges::move(dominance_rows(milp, game.blocks), std::back_inserter(milp.rows));
    gives_up_optima = milp.row_count() > problem.leader_rows;
    milp.rows.insert(milp.rows.end(), game.implied_rows.begin(), game.implied_rows.end());
    std::vector<SparseVector> costs(problem.scenario_count());
    for (const GainBlock& block : game.blocks)
      costs[block.scenario].push_back({milp.add_column({block.least_cost}), 1});
    for (const GainBlock& block : game.blocks) {
      if (has_gains) milp.add_column({block.least_gain});
    }
    for (int s = 0; s < problem.scenario_count(); ++s) {
      if (game.fixed_costs[s] != 0) costs[s].push_back({milp.add_column({1, 1}), game.fixed_costs[s]});
    }
    add_scenario_costs(milp, problem.scenarios, run.options.risk, costs);
    if (run.options.risk.is_neutral(problem.scenarios) &&
        problem.scenario_count() * problem.core.column_count() < kMostColumns)
      step = objective_step(weighted_columns(problem, game));
  }

  Milp milp;
  bool has_gains;
  bool gives_up_optima = false;
  double step = 0;

 private:
  static constexpr double kMostColumns = 1e6;

  static std::vector<Column> weighted_columns(const Problem& problem, const GainBlocks& game) {
    std::vector<Column> columns = problem.first_stage().columns;
    Stage stage(problem);
    for (int s = 0; s < problem.scenario_count(); ++s) {
      stage.select(s);
      for (Column column : stage.columns()) {
        column.cost *= problem.scenarios.probability(s);
        columns.push_back(column);
      }
    }
    for (const GainBlock& block : game.blocks) {
      const int first = problem.leader_columns + block.scenario * problem.follower_columns();
      for (const int j : block.columns)
        columns[first + j].integer |= block.whole_vertices && problem.coupling_rows == 0;
    }
    return columns;
  }
};

/// The known optimum in the master's columns, where that is simple to tell.
std::vector<double> debug_point(const Run& run, const GainBlocks& game, const Master& master) {
  const Problem& problem = run.problem;
  const std::span<const double> known = run.options.debug_solution;
  if (known.empty() || master.gives_up_optima || !run.options.risk.is_neutral(problem.scenarios)) return {};
  std::vector<double> point(known.begin(), known.begin() + problem.leader_columns);
  std::vector<double> gains;
  Stage stage(problem);
  for (const GainBlock& block : game.blocks) {
    stage.select(block.scenario);
    const auto reply = known.subspan(problem.leader_columns + block.scenario * problem.follower_columns());
    double& cost = point.emplace_back();
    for (const int j : block.columns) cost += stage.columns()[j].cost * reply[j];
    gains.push_back(block.gain_of(block.from_rest(reply)));
  }
  if (master.has_gains) point.insert(point.end(), gains.begin(), gains.end());
  point.resize(master.milp.columns.size(), 1);
  return point;
}

class CutRules final : public Handler {
 public:
  CutRules(Run& run, const GainBlocks& game, const Master& master)
      : run_(run),
        game_(game),
        master_(master),
        leaders_(run.problem.leader_columns),
        leader_(run.problem.first_stage()),
        oracle_(run.evaluator.oracle(0)),
        refiner_(run, oracle_),
        heuristics_(master.milp, run.stop),
        enumeration_(run) {
    for (const GainBlock& block : game.blocks) {
      sources_.emplace_back(block, leaders_, run.options, run.stop);
      if (master.has_gains) weighers_.emplace_back(block, leaders_, run.stop);
    }
  }

  double cutoff() const override { return run_.checker.cutoff(); }
  long extra_work() const override {
    long work = heuristics_.work() + oracle_.work();
    for (const InterdictionCuts& source : sources_) work += source.work();
    for (const ReplyCosts& weigher : weighers_) work += weigher.work();
    return work;
  }

  /// A follower with no floor at one decision has none at any that it can answer.
  Verdict prepare(Node& node) override {
    const bool enumerated = enumeration_.keep_pace(node.lp().work() + extra_work());
    return enumerated || oracle_.met_unbounded_follower() ? Verdict::Close : Verdict::Continue;
  }

  Verdict separate(Node& node) override {
    constexpr int kRootRounds = 50;
    constexpr int kNodeRounds = 2;
    const bool may_cut = node.round() < (node.depth() > 0 ? kNodeRounds : kRootRounds);
    const bool weighed = may_cut && add_cost_cuts(node);
    const bool cut = (may_cut && add_quick_cuts(node, node.point(), false)) || weighed;
    if (!cut && run_.options.uses(kMasterHeuristics)) try_master_heuristics(node);
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    constexpr int kMostWeighings = 100;
    const bool weighed = node.round() < kMostWeighings && add_cost_cuts(node);
    if (weighed) return Verdict::Continue;
    const std::span<const double> point = node.point();
    const std::vector<double> decision(point.begin(), point.begin() + leaders_);
    // A cut that leaves the LP where it was is violated only within the tolerances.
    const bool repeated = node.round() > 0 && decision == last_solved_;
    if (decision != last_guessed_) {
      last_guessed_ = decision;
      const bool cut = add_quick_cuts(node, point, true);
      if (cut) return Verdict::Continue;
    }
    if (!repeated) {
      last_solved_ = decision;
      const bool cut = refute(node, point) || add_exact_cuts(node, point);
      if (cut) return Verdict::Continue;
    }
    return remove(node, decision);
  }

  /// The first cuts give each θ a floor where the bounds do not.
  Verdict unbounded(Node& node) override {
    std::vector<double> point(node.lower().begin(), node.lower().begin() + leaders_);
    for (int j = 0; j < leaders_; ++j) point[j] = std::isfinite(point[j]) ? point[j] : 0;
    point.resize(gain_column(sources_.size()), -kInfinity);
    const bool cut = node.round() == 0 && add_quick_cuts(node, point, true);
    return cut ? Verdict::Continue : Verdict::Unresolved;
  }

 private:
  int theta_column(std::size_t block) const { return leaders_ + static_cast<int>(block); }
  int gain_column(std::size_t block) const { return theta_column(sources_.size() + block); }
  double theta(std::size_t block, std::span<const double> point) const { return point[theta_column(block)]; }
  /// The gain that `point` concedes to a block.
  double conceded(std::size_t block, std::span<const double> point) const {
    return master_.has_gains ? point[gain_column(block)]
                             : game_.blocks[block].floor.gain_at(theta(block, point));
  }

  bool add_cost_cuts(Node& node) {
    const std::span<const double> point = node.point();
    bool added = false;
    for (std::size_t b = 0; b < weighers_.size(); ++b) {
      const std::optional<ReplyCosts::Bound> bound = weighers_[b].best_at(point, conceded(b, point));
      const double cost = bound ? bound->rest.at(point) + bound->rate * conceded(b, point) : -kInfinity;
      const bool violated = cost > theta(b, point) + slack(cost, tolerance::kTinyShare);
      kReplyCosts.record(violated);
      if (!violated) continue;
      Row cut{sparse(bound->rest.slopes), bound->rest.constant};
      for (Entry& entry : cut.entries) entry.value = -entry.value;
      cut.entries.push_back({theta_column(b), 1});
      if (bound->rate > 0) cut.entries.push_back({gain_column(b), -bound->rate});
      node.add_cut(std::move(cut), Scope::Global);
      added = true;
    }
    return added;
  }

  /// γ ≥ bound, or without a γ,  θ ≥ slope·bound + intercept  on the floor's line that suits `point`. False
  /// where `point` meets that.
  bool add_cut(Node& node, std::size_t block, const GainBound& bound, std::span<const double> point) const {
    const double gain = bound.at(point);
    const zero_sum::CostFloor::Line line =
        master_.has_gains ? zero_sum::CostFloor::Line{1, 0} : game_.blocks[block].floor.line_at(gain);
    const int column = master_.has_gains ? gain_column(block) : theta_column(block);
    if (line.at(gain) <= point[column] + slack(line.at(gain), tolerance::kLpError)) return false;
    Row cut{sparse(bound.slopes), line.at(bound.constant)};
    for (Entry& entry : cut.entries) entry.value *= -line.slope;
    if (line.slope == 0) cut.entries.clear();
    cut.entries.push_back({column, 1});
    node.add_cut(std::move(cut), Scope::Global);
    return true;
  }

  bool add_quick_cuts(Node& node, std::span<const double> point, bool thorough) {
    bool added = false;
    for (std::size_t b = 0; b < sources_.size(); ++b) {
      const std::optional<GainBound> bound = sources_[b].seek(point, conceded(b, point), thorough);
      if (bound) added |= add_cut(node, b, *bound, point);
    }
    return added;
  }

  /// With one block, a decision needs no proof if a quick reply shows it to be no better than the incumbent.
  bool refute(Node& node, std::span<const double> point) {
    if (sources_.size() != 1 || run_.problem.scenario_count() > 1 || !run_.checker.incumbent()) return false;
    std::vector<double> raised(point.begin(), point.begin() + leaders_);
    raised.push_back(cutoff() - master_.step / 2 - leader_.objective(raised) - game_.fixed_costs.front());
    raised.push_back(game_.blocks.front().floor.gain_at(raised.back()));
    return add_quick_cuts(node, raised, true);
  }

  /// A scenario that has no reply to `decision` gets one only where some flip relaxes one of its rows.
  Row relaxing_cut(int scenario, std::span<const double> decision) const {
    ColumnSet flips = no_columns(leaders_);
    const Stage stage(run_.problem, scenario);
    covering::relax_nothing(sides_of(stage.follower_rows(), leader_.columns), decision, flips);
    Row cut{{}, 1};
    flips.for_each([&](int j) {
      if (leader_.columns[j].lower >= leader_.columns[j].upper) return;
      cut.entries.push_back({j, decision[j] == 0 ? 1.0 : -1.0});
      cut.lower -= decision[j];
    });
    return cut;
  }

  /// Has each scenario's follower answer the decision of `point`, until they show it to be of no use. Offers
  /// it where they do not.
  bool add_exact_cuts(Node& node, std::span<const double> point) {
    const Problem& problem = run_.problem;
    const std::span<const double> decision = point.first(leaders_);
    std::vector<double> costs = game_.fixed_costs;
    for (std::size_t b = 0; b < sources_.size(); ++b) costs[game_.blocks[b].scenario] += theta(b, point);
    const auto may_improve = [&] {
      return leader_.objective(decision) + run_.options.risk.measure(problem.scenarios, costs) <
             run_.checker.value();
    };
    bool added = false;
    std::size_t b = 0;
    for (int s = 0; s < problem.scenario_count(); ++s) {
      const Answer best = oracle_.best_reply(s, decision);
      if (best.outcome == Outcome::Infeasible) node.add_cut(relaxing_cut(s, decision), Scope::Global);
      if (best.outcome != Outcome::Optimal) return added || best.outcome == Outcome::Infeasible;
      for (; b < sources_.size() && game_.blocks[b].scenario == s; ++b) {
        const GainBlock& block = game_.blocks[b];
        const std::optional<GainBound> bound = sources_[b].from_best_reply(best.reply.decisions, decision);
        if (bound) added |= add_cut(node, b, *bound, point);
        const double least_cost = block.floor.at(block.gain_of(block.from_rest(best.reply.decisions)));
        costs[s] += std::max(0.0, least_cost - theta(b, point));
      }
      const bool asks = std::has_single_bit(static_cast<unsigned>(s + 1));
      if (added && asks && !may_improve()) return true;
    }
    if (may_improve()) refiner_.offer(decision);
    return added;
  }

  /// For a decision that no cut removes.
  Verdict remove(Node& node, std::span<const double> decision) {
    const Outcome outcome = refiner_.refine(decision);
    if (outcome != Outcome::Optimal)
      return outcome == Outcome::Unbounded ? Verdict::Unbounded : Verdict::Unresolved;
    if (node.bound() >= cutoff()) return Verdict::Close;
    const bool branched = node.branch_to_fix(run_.structure.linking_columns);
    return branched ? Verdict::Continue : Verdict::Close;
  }

  /// The master's point for the incumbent; empty where the risk measure has columns of its own.
  std::vector<double> incumbent_point() {
    const SharedSolution& best = run_.checker.incumbent();
    if (!best || !run_.options.risk.is_neutral(run_.problem.scenarios)) return {};
    std::vector<double> point = best->leader;
    for (const GainBlock& block : game_.blocks)
      point.push_back(
          block.floor.at(block.gain_of(block.from_rest(best->replies[block.scenario].decisions))));
    point.resize(master_.milp.columns.size(), 1);
    return point;
  }

  void try_master_heuristics(Node& node) {
    if (run_.checker.incumbent() != known_incumbent_) {
      known_incumbent_ = run_.checker.incumbent();
      incumbent_point_ = incumbent_point();
    }
    std::vector<double> point = heuristics_.improve(node, incumbent_point_, cutoff() - master_.step / 2);
    if (point.empty()) return;
    for (int j = 0; j < leaders_; ++j) {
      if (leader_.columns[j].integer) point[j] = std::rint(point[j]);
    }
    const double before = run_.checker.value();
    const bool refuted = refute(node, point);
    if (!refuted) add_exact_cuts(node, point);
    kMasterHeuristics.record(run_.checker.value() < before);
  }

  Run& run_;
  const GainBlocks& game_;
  const Master& master_;
  int leaders_;
  Milp leader_;
  Oracle& oracle_;
  Refiner refiner_;
  std::deque<InterdictionCuts> sources_;  ///< By block.
  std::deque<ReplyCosts> weighers_;       ///< By block, if the master has gains.
  Heuristics heuristics_;
  enumeration::Enumeration enumeration_;
  SharedSolution known_incumbent_;
  std::vector<double> incumbent_point_;
  std::vector<double> last_guessed_;
  std::vector<double> last_solved_;
};

/// Drops the rows of a lone block that cannot bind below the incumbent, and tells whether there were any.
bool drop_slack_rows(const Run& run, GainBlocks& game) {
  const bool alone = game.blocks.size() == 1 && run.problem.scenario_count() == 1;
  if (!alone || !run.checker.incumbent() || !run.options.uses(kSlackRows)) return false;
  GainBlock& block = game.blocks.front();
  const double cost =
      run.checker.value() - box_bound(run.problem.first_stage().columns) - game.fixed_costs.front();
  const std::vector<int> sides = slack_sides(block, block.floor.gain_at(cost));
  kSlackRows.record(!sides.empty());
  if (!sides.empty()) block.drop_sides(sides);
  return !sides.empty();
}

}  // namespace

/// Fewer rows give stronger cuts, so the search begins again whenever a pause finds that some can go.
SearchResult search_with_cuts(Run& run, GainBlocks game, long node_limit) {
  constexpr long kGrowth = 4;
  for (long spent = 0, pause = 1;;) {
    const Master master(run, game);
    CutRules rules(run, game, master);
    Tree tree(master.milp,
              {.node_limit = std::min(pause, node_limit - spent),
               .objective_step = master.step,
               .progress = &run.progress,
               .debug_point = debug_point(run, game, master)},
              run.stop);
    sharing::SharedTree shared(sharing::replica_of(run), tree, rules);
    SearchResult result = shared.solve();
    for (;; result = shared.resume()) {
      const bool paused = result.termination == Termination::NodeLimit && spent + result.nodes < node_limit;
      if (!paused) return {result.termination, result.bound, spent + result.nodes, result.cuts};
      const bool dropped = drop_slack_rows(run, game);
      if (dropped) break;
      pause *= kGrowth;
      tree.options().node_limit = std::min(pause, node_limit - spent);
    }
    spent += result.nodes;
  }
}

}  // namespace twostage::interdiction
