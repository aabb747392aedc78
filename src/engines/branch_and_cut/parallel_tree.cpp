#include "engines/branch_and_cut/parallel_tree.h"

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

struct ParallelTree::Worker {
  /// Without a `shared` oracle it makes its own.
  Worker(Run& run, const Relaxation& relaxation, const Strategy& strategy, Oracle* shared)
      : tree(relaxation.milp, tree_options(run, relaxation.milp), run.stop),
        oracle(shared != nullptr ? *shared : own_oracle.emplace(run.evaluator.setting())),
        refiner(run, oracle),
        handler(run, relaxation, strategy, tree, oracle, refiner) {}

  void allow(long nodes, long work) {
    tree.options().node_limit = result.nodes + nodes;
    tree.options().work_limit = work;
  }

  Tree tree;
  std::optional<Oracle> own_oracle;
  Oracle& oracle;
  Refiner refiner;
  BilevelHandler handler;
  SearchResult result{Termination::Complete, kInfinity};
};

ParallelTree::ParallelTree(Run& run, const Relaxation& relaxation, const Strategy& strategy)
    : run_(run), relaxation_(relaxation), strategy_(strategy) {}

ParallelTree::~ParallelTree() = default;

void ParallelTree::advance(long nodes) {
  constexpr long kFirstRound = 10'000'000;
  constexpr long kLongestRound = 60'000'000;
  const long work = std::clamp(work_ / 8, kFirstRound, kLongestRound);
  work_ += work;
  if (rounds_++ > 0) return work_together(nodes, work);
  Worker& first = *workers_.emplace_back(
      std::make_unique<Worker>(run_, relaxation_, strategy_, &run_.evaluator.oracle(0)));
  first.allow(nodes, work);
  result_ = first.result = first.tree.solve(first.handler);
}

void ParallelTree::work_together(long nodes, long work) {
  const int size = std::max(1, run_.options.threads);
  while (std::ssize(workers_) < size) {
    ++strategy_.seed;
    workers_.push_back(std::make_unique<Worker>(run_, relaxation_, strategy_, nullptr));
  }
  // Each member gives nodes to another, a different one each round.
  for (int k = 0; k < size && size > 1; ++k) {
    workers_[k]->refiner.defer();
    workers_[k]->tree.share_with(workers_[(k + 1 + rounds_ % (size - 1)) % size]->tree);
  }
  parallel_for(size, size, [&](int k) {
    Worker& worker = *workers_[k];
    worker.allow(nodes / size + ((k + rounds_) % size < nodes % size ? 1 : 0), work);
    worker.result = worker.tree.resume(worker.handler);
  });
  sum_up();
}

void ParallelTree::sum_up() {
  using enum Termination;
  const auto gravity = [](Termination termination) {
    constexpr std::array kOrder{Complete, Failed, NodeLimit, Stopped, Unbounded};
    return std::find(kOrder.begin(), kOrder.end(), termination) - kOrder.begin();
  };
  const double earlier_bound = result_.bound;
  bool agreed = true;
  result_ = {Complete, kInfinity};
  for (const auto& worker : workers_) {
    agreed &= worker->refiner.submit();
    if (gravity(worker->result.termination) > gravity(result_.termination))
      result_.termination = worker->result.termination;
    result_.bound = std::min(result_.bound, worker->result.bound);
    result_.nodes += worker->result.nodes;
    result_.cuts += worker->result.cuts;
  }
  // The round has pruned against a solution that the checker does not confirm.
  if (!agreed)
    result_ = {run_.stop.requested() ? Stopped : Failed, earlier_bound, result_.nodes, result_.cuts};
}

}  // namespace twostage::branch_and_cut
