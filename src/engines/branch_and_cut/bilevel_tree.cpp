#include "engines/branch_and_cut/bilevel_tree.h"

#include "engines/replica.h"

namespace twostage::branch_and_cut {
namespace {

TreeOptions tree_options(const Run& run, const Milp& milp) {
  constexpr int kRootCutRounds = 15;
  TreeOptions options{.objective_step = objective_step(milp.columns)};
  // On general integer columns, MILP cuts cost more than they save.
  const bool cuts_pay = run.structure.binary_linking || run.structure.recourse;
  options.root_cut_rounds = cuts_pay && run.options.uses(kRootCuts) ? kRootCutRounds : 0;
  if (options.root_cut_rounds > 0) kRootCuts.record();
  if (run.options.debug_solution.size() == milp.columns.size())
    options.debug_point = run.options.debug_solution;
  return options;
}

/// Replicas have to wait for one another between turns, so theirs are longer.
long turn_length(const Run& run, long work) {
  constexpr long kFirstTurn = 10'000'000;
  constexpr long kLongestTurn = 60'000'000;
  constexpr long kTimesLonger = 3;
  const bool shared = run.group != nullptr && run.group->has_searched();
  return std::clamp(work / 8, kFirstTurn, kLongestTurn) * (shared ? kTimesLonger : 1);
}

}  // namespace

BilevelTree::BilevelTree(Run& run, const Relaxation& relaxation, enumeration::Enumeration& enumeration,
                         bool wide)
    : run_(run),
      tree_(relaxation.milp, tree_options(run, relaxation.milp), run.stop),
      refiner_(run, run.evaluator.oracle(0)),
      handler_(run, relaxation, wide, tree_, run.evaluator.oracle(0), refiner_, enumeration),
      shared_(sharing::replica_of(run), tree_, handler_) {}

void BilevelTree::advance(long nodes) {
  const long turn = turn_length(run_, work_);
  tree_.options().node_limit = result_.nodes + nodes;
  tree_.options().work_limit = turn;
  result_ = work_ == 0 ? shared_.solve() : shared_.resume();
  work_ += turn;
}

}  // namespace twostage::branch_and_cut
