#include "engines/value_function/engine.h"

#include <queue>

#include "engines/branch_and_cut/engine.h"
#include "engines/value_function/witnesses.h"
#include "oracle/exact_stage.h"
#include "search/packing/conflict_graph.h"
#include "util/log.h"

namespace twostage::value_function {
namespace {

class PieceSearch {
 public:
  explicit PieceSearch(Run& run)
      : run_(run),
        stage_(run.problem),
        tenders_(find_tenders(run.problem, stage_, run.options.pessimistic)),
        witnesses_(run, stage_, tenders_),
        first_stage_(run.problem.first_stage()) {}

  /// Failed where a subproblem fails, or has no floor.
  SearchResult solve() {
    Box whole;
    for (const Tender& tender : tenders_) whole.ranges.push_back(tender.range);
    reply_floor_ = witnesses_.least_cost(whole.lowest_corner());
    open(std::move(whole));
    for (long pieces = 0;; ++pieces) {
      const double bound = boxes_.empty() ? kInfinity : boxes_.top().bound;
      if (bound >= run_.checker.cutoff()) return {Termination::Complete, std::min(bound, dropped_), pieces};
      run_.progress.report(std::min(bound, dropped_), pieces, 0);
      if (pieces >= run_.options.node_limit) return {Termination::NodeLimit, -kInfinity, pieces};
      const Box box = boxes_.top();
      boxes_.pop();
      if (!split_off_piece(box)) return {Termination::Failed, -kInfinity, pieces};
    }
  }

 private:
  struct Box {
    std::vector<Interval> ranges;  ///< By tender.
    double bound = 0;

    std::vector<double> lowest_corner() const {
      std::vector<double> corner;
      for (const Interval& range : ranges) corner.push_back(range.lower);
      return corner;
    }
    bool operator<(const Box& other) const { return bound > other.bound; }
  };

  Milp leader_problem(const Box& box) const {
    Milp milp = first_stage_;
    for (std::size_t k = 0; k < tenders_.size(); ++k)
      milp.add_row({tenders_[k].leader, box.ranges[k].lower, box.ranges[k].upper});
    return milp;
  }

  void open(Box box) {
    const std::unique_ptr<Lp> lp = make_lp(leader_problem(box), run_.stop);
    const LpStatus status = lp->solve();
    if (status == LpStatus::Infeasible || reply_floor_ == kInfinity) return;
    box.bound = status == LpStatus::Optimal ? lp->objective() + reply_floor_ : -kInfinity;
    boxes_.push(std::move(box));
  }

  /// The largest value of `tender` that leaves all `replies` feasible.
  double reach(const Tender& tender, std::span<const std::vector<double>> replies) const {
    double room = kInfinity;
    for (const std::vector<double>& reply : replies)
      room = std::min(room, tender.limit - tender.sign * dot(stage_.all_rows()[tender.row].follower, reply));
    return tender.step * std::floor(room / tender.step + slack(room / tender.step, tolerance::kRoundoff));
  }

  bool split_off_piece(Box box) {
    const Witnesses best = witnesses_.at(box.lowest_corner());
    if (best.outcome != Outcome::Optimal) return best.outcome == Outcome::Infeasible;
    for (std::size_t k = 0; k < tenders_.size(); ++k) {
      if (tenders_[k].coupling && !best.allowed) continue;
      const double last = reach(tenders_[k], best.replies);
      // Where the replies meet the row only within its tolerance, no piece comes off.
      if (last < box.ranges[k].lower - tenders_[k].step / 2) return false;
      if (last > box.ranges[k].upper - tenders_[k].step / 2) continue;
      Box beyond = box;
      beyond.ranges[k].lower = last + tenders_[k].step;
      open(std::move(beyond));
      box.ranges[k].upper = std::max(last, box.ranges[k].lower);
    }
    return !best.allowed || solve_piece(box, best.replies);
  }

  /// The leader's best decision in `piece` if it must be ready for each of `replies`.
  bool solve_piece(const Box& piece, std::span<const std::vector<double>> replies) {
    Milp milp = leader_problem(piece);
    double reply_cost = -kInfinity;
    for (const std::vector<double>& reply : replies) {
      reply_cost = std::max(reply_cost, Milp{stage_.columns()}.objective(reply));
      for (const StageRow& row : stage_.coupling_rows()) {
        const double used = dot(row.follower, reply);
        milp.add_row({row.leader, row.lower - used, row.upper - used});
      }
    }
    const MilpResult best = solve_milp(milp, run_.stop, {.cutoff = run_.checker.cutoff() - reply_cost});
    if (!best.point.empty()) run_.checker.offer(best.point);
    if (best.outcome == Outcome::Infeasible) return true;
    dropped_ = std::min(dropped_, best.bound + reply_cost);
    return best.outcome == Outcome::Cutoff ||
           (best.outcome == Outcome::Optimal && best.value + reply_cost >= run_.checker.cutoff());
  }

  Run& run_;
  Stage stage_;
  std::vector<Tender> tenders_;
  WitnessFinder witnesses_;
  Milp first_stage_;
  double reply_floor_ = -kInfinity;
  double dropped_ = kInfinity;  ///< The least bound of the pieces so far.
  std::priority_queue<Box> boxes_;
};

std::optional<std::string> obstacle(const Task& task) {
  if (task.problem.scenario_count() > 1) return "it has scenarios";
  const Stage stage(task.problem);
  if (!task.structure.integer_follower) return "a follower column is continuous";
  if (has_delicate_ties(stage)) return "the follower's costs differ too little for floating point";
  for (const Tender& tender : find_tenders(task.problem, stage, task.options.pessimistic)) {
    if (tender.step == 0 || !std::isfinite(tender.range.upper - tender.range.lower))
      return "the leader's part of a second-stage row does not move in steps within bounds";
  }
  return branch_and_cut::engine().obstacle(task);
}

SearchResult solve(Run& run) {
  const SearchResult result = PieceSearch(run).solve();
  if (result.termination != Termination::Failed || run.stop.requested()) return result;
  log::detail("A piece of the value function could not be settled, so branch and cut takes over.");
  return branch_and_cut::engine().solve(run);
}

}  // namespace

const Engine& engine() {
  static const Engine instance{
      "value-function", obstacle, solve, {}, [](const Task& /*task*/) { return Sharing::Follower; }};
  return instance;
}

bool has_few_tenders(const Task& task) {
  constexpr int kMostLinkedRows = 3;
  if (task.problem.scenario_count() > 1 || !task.structure.integer_follower || task.structure.recourse)
    return false;
  const auto& rows = task.problem.core.rows;
  const auto linked = [&](const Row& row) {
    return !row.entries.empty() && row.entries.front().index < task.problem.leader_columns;
  };
  if (std::count_if(rows.begin() + task.problem.leader_rows, rows.end(), linked) > kMostLinkedRows)
    return false;
  const std::vector<double> zeros(task.problem.leader_columns);
  Milp follower = Stage(task.problem).follower_problem(zeros);
  for (int i = 0; i < follower.row_count(); ++i) {
    if (linked(rows[task.problem.first_follower_row() + i])) follower.rows[i] = {};
  }
  return packing::read_conflict_graph(follower).has_value();
}

}  // namespace twostage::value_function
