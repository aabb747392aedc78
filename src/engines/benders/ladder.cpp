#include "engines/benders/ladder.h"

#include "engines/benders/bundles.h"

namespace twostage::benders {
namespace {

/// Each rung has about this many times the scenarios of the one below.
constexpr int kRungRatio = 8;

}  // namespace

struct Ladder::Coarse {
  Coarse(const Run& run, Problem bundles)
      : problem(std::move(bundles)),
        evaluator(problem, run.structure, run.options, run.stop),
        outlook(problem, run.options.risk, evaluator) {}

  Problem problem;
  Evaluator evaluator;
  Outlook outlook;
};

Ladder::Ladder(const Run& run, bool bundles) : run_(run), top_(run.problem, run.options.risk, run.evaluator) {
  if (bundles && top_.size() >= kRungRatio && can_bundle(run.problem, run.structure)) {
    coarse_.push_back(std::make_unique<Coarse>(run, bundled(run.problem, 1)));
  }
}

Ladder::~Ladder() = default;

void Ladder::add_bundles(std::span<const double> leader) {
  constexpr int kFewestBundles = 3;
  if (coarse_.size() != 1 || top_.size() / kRungRatio < kFewestBundles) return;
  top_.move_to(leader);
  top_.sweep(Query::Kind::Relaxation, kInfinity, {}, 1);
  // The bundles come out in the order of their keys, so each rung can be made from the one above.
  const Problem* finer = &run_.problem;
  std::span<const double> keys = top_.bounds();
  for (int count = top_.size() / kRungRatio; count >= kFewestBundles; count /= kRungRatio) {
    coarse_.insert(coarse_.begin() + 1, std::make_unique<Coarse>(run_, bundled(*finer, count, keys)));
    finer = &coarse_[1]->problem;
    keys = {};
  }
}

Outlook& Ladder::rung(int index) {
  return index < std::ssize(coarse_) ? coarse_[index]->outlook : top_;
}

long Ladder::work() {
  long work = 0;
  for (int index = 0; index < size(); ++index) work += rung(index).work();
  return work;
}

}  // namespace twostage::benders
