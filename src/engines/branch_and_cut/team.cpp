#include "engines/branch_and_cut/team.h"

#include "engines/branch_and_cut/bilevel_handler.h"
#include "util/parallel.h"

namespace twostage::branch_and_cut {
namespace {

TreeOptions tree_options(const Run& run, const Milp& milp) {
  constexpr int kRootCutRounds = 15;
  TreeOptions options{.objective_step = objective_step(milp.columns)};
  // On general integer columns, MILP cuts cost more than they save.
  const bool cuts_pay = run.structure.binary_linking || run.structure.recourse;
  options.root_cut_rounds = cuts_pay && run.options.uses("root-cuts") ? kRootCutRounds : 0;
  if (run.options.debug_solution.size() == milp.columns.size())
    options.debug_point = run.options.debug_solution;
  return options;
}

}  // namespace

struct Team::Member {
  /// Without a `shared` oracle it makes its own.
  Member(Run& run, const Relaxation& relaxation, const Strategy& strategy, Oracle* shared)
      : tree(relaxation.milp, tree_options(run, relaxation.milp), run.stop),
        oracle(shared != nullptr ? *shared : own_oracle.emplace(run.evaluator.setting())),
        referee(run, oracle),
        handler(run, relaxation, strategy, tree, oracle, referee) {}

  void allow(long nodes, long work) {
    tree.options().node_limit = result.nodes + nodes;
    tree.options().work_limit = work;
  }

  Tree tree;
  std::optional<Oracle> own_oracle;
  Oracle& oracle;
  Referee referee;
  BilevelHandler handler;
  SearchResult result{Termination::Complete, kInfinity};
};

Team::Team(Run& run, const Relaxation& relaxation, const Strategy& strategy)
    : run_(run), relaxation_(relaxation), strategy_(strategy) {}

Team::~Team() = default;

void Team::advance(long nodes) {
  constexpr long kFirstRound = 10'000'000;
  constexpr long kLongestRound = 60'000'000;
  const long work = std::clamp(work_ / 8, kFirstRound, kLongestRound);
  work_ += work;
  if (rounds_++ > 0) return work_together(nodes, work);
  Member& first = *members_.emplace_back(
      std::make_unique<Member>(run_, relaxation_, strategy_, &run_.evaluator.oracle(0)));
  first.allow(nodes, work);
  result_ = first.result = first.tree.solve(first.handler);
}

void Team::work_together(long nodes, long work) {
  const int size = std::max(1, run_.options.threads);
  while (std::ssize(members_) < size)
    members_.push_back(std::make_unique<Member>(run_, relaxation_, strategy_, nullptr));
  // Each member gives nodes to another, a different one each round.
  for (int k = 0; k < size && size > 1; ++k) {
    members_[k]->referee.defer();
    members_[k]->tree.share_with(members_[(k + 1 + rounds_ % (size - 1)) % size]->tree);
  }
  parallel_for(size, size, [&](int k) {
    Member& member = *members_[k];
    member.allow(nodes / size + ((k + rounds_) % size < nodes % size ? 1 : 0), work);
    member.result = member.tree.resume(member.handler);
  });
  sum_up();
}

void Team::sum_up() {
  using enum Termination;
  const auto gravity = [](Termination termination) {
    constexpr std::array kOrder{Complete, Failed, NodeLimit, Stopped, Unbounded};
    return std::find(kOrder.begin(), kOrder.end(), termination) - kOrder.begin();
  };
  const double earlier_bound = result_.bound;
  bool agreed = true;
  result_ = {Complete, kInfinity};
  for (const auto& member : members_) {
    agreed &= member->referee.submit();
    if (gravity(member->result.termination) > gravity(result_.termination))
      result_.termination = member->result.termination;
    result_.bound = std::min(result_.bound, member->result.bound);
    result_.nodes += member->result.nodes;
    result_.cuts += member->result.cuts;
  }
  // The round has pruned against a solution that the checker does not confirm.
  if (!agreed)
    result_ = {run_.stop.requested() ? Stopped : Failed, earlier_bound, result_.nodes, result_.cuts};
}

}  // namespace twostage::branch_and_cut
