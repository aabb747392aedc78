#include "engines/branch_and_cut/portfolio.h"

#include "engines/branch_and_cut/parallel_tree.h"

namespace twostage::branch_and_cut {
namespace {

constexpr long kHeadStart = 100'000'000;

/// The tree that leads gets this many times the other's work.
constexpr long kLeadersShare = 4;

ParallelTree& whose_turn(ParallelTree& narrow, ParallelTree& wide) {
  if (narrow.work() < kHeadStart) return narrow;
  const bool wide_leads = wide.result().bound > narrow.result().bound;
  ParallelTree& leading = wide_leads ? wide : narrow;
  ParallelTree& trailing = wide_leads ? narrow : wide;
  return trailing.work() * kLeadersShare < leading.work() ? trailing : leading;
}

}  // namespace

SearchResult solve_portfolio(Run& run, const Relaxation& relaxation) {
  ParallelTree narrow(run, relaxation, {});
  ParallelTree wide(run, relaxation, wide_branching());
  const bool racing = !relaxation.followers.empty() && run.options.uses("wide-branching");
  for (SearchResult total;;) {
    ParallelTree& tree = racing ? whose_turn(narrow, wide) : narrow;
    tree.advance(run.options.node_limit - total.nodes);
    total = {tree.result().termination, std::max(total.bound, tree.result().bound),
             narrow.result().nodes + wide.result().nodes, narrow.result().cuts + wide.result().cuts};
    if (total.termination != Termination::NodeLimit || total.nodes >= run.options.node_limit) return total;
    run.progress.report(total.bound, total.nodes, total.cuts);
  }
}

}  // namespace twostage::branch_and_cut
