#include "search/tree.h"

#include "search/node_solver.h"
#include "search/progress.h"

namespace twostage {

class Tree::Search {
 public:
  Search(Milp milp, TreeOptions settings, const Stop& stop)
      : model(std::move(milp)), options(std::move(settings)), solver(model, options, stop), stop_(stop) {}

  SearchResult run(Handler& handler) {
    constexpr long kWorkPerReport = 2'000'000;
    const long began = solver.work() + handler.extra_work();
    for (long next_report = began; !queue.empty() && !solver.tally().unbounded;) {
      if (stop_.requested()) return result(Termination::Stopped);
      const long work = solver.work() + handler.extra_work();
      const bool limited = solver.tally().nodes >= options.node_limit || work - began >= options.work_limit;
      if (limited && queue.bound() < handler.cutoff()) return result(Termination::NodeLimit);
      if (options.progress != nullptr && work >= next_report) {
        next_report = work + kWorkPerReport;
        options.progress->report(bound(), solver.tally().nodes, solver.tally().cuts);
      }
      solver.solve(queue.pop(handler.cutoff(), options.depth_first), handler, queue);
    }
    if (solver.tally().unbounded) return result(Termination::Unbounded);
    if (solver.tally().unresolved_bound >= handler.cutoff()) return result(Termination::Complete);
    return result(stop_.requested() ? Termination::Stopped : Termination::Failed);
  }

  Milp model;
  TreeOptions options;
  NodeSolver solver;
  NodeQueue queue;

 private:
  double bound() const {
    return std::min({queue.bound(), solver.tally().discarded_bound, solver.tally().unresolved_bound});
  }

  SearchResult result(Termination termination) const {
    return {termination, solver.tally().unbounded ? -kInfinity : bound(), solver.tally().nodes,
            solver.tally().cuts};
  }

  const Stop& stop_;
};

Tree::Tree(Milp model, TreeOptions options, const Stop& stop)
    : search_(std::make_unique<Search>(std::move(model), std::move(options), stop)) {}

Tree::~Tree() = default;

SearchResult Tree::solve(Handler& handler) {
  restart();
  return resume(handler);
}

SearchResult Tree::resume(Handler& handler) {
  return search_->run(handler);
}

void Tree::restart() {
  search_->queue.clear();
  search_->queue.push(search_->solver.restart());
}

NodeQueue& Tree::queue() {
  return search_->queue;
}

Brancher& Tree::brancher() {
  return search_->solver.brancher();
}

void Tree::set_row_bounds(int row, double lower, double upper) {
  search_->model.rows[row].lower = lower;
  search_->model.rows[row].upper = upper;
}

const Milp& Tree::model() const {
  return search_->model;
}

TreeOptions& Tree::options() {
  return search_->options;
}

long Tree::work() const {
  return search_->solver.work();
}

}  // namespace twostage
