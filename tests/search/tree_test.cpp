#include "search/tree.h"

#include <gtest/gtest.h>

#include "search/milp_handler.h"
#include "search/node_queue.h"
#include "support/enumeration.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

/// Solves a MILP, apart from what a test makes it do before each node's LP.
class Meddler : public Handler {
 public:
  Meddler(const Milp& milp, std::function<Verdict(Node&)> meddle)
      : milp_(milp, {}), meddle_(std::move(meddle)) {}
  double cutoff() const override { return milp_.cutoff(); }
  Verdict prepare(Node& node) override { return meddle_(node); }
  Verdict enforce(Node& node) override { return milp_.enforce(node); }

 private:
  MilpHandler milp_;
  std::function<Verdict(Node&)> meddle_;
};

Milp tree_sized_milp(int seed) {
  return random_milp({.leader_columns = 2, .integer_columns = 4, .continuous_columns = seed % 2}, seed);
}

TEST(Tree, AgreesWithEnumerationOnEitherSimplex) {
  const Stop stop;
  for (int seed = 0; seed < 120; ++seed) {
    const Milp milp = tree_sized_milp(seed);
    MilpHandler handler(milp, {});
    Tree tree(milp,
              {.root_cut_rounds = seed % 3,
               .depth_first = seed % 5 == 0,
               .lp = seed % 4 < 2 ? LpKind::Clp : LpKind::Compact},
              stop);
    EXPECT_NEAR(handler.result(tree.solve(handler)).value, enumerate_milp(milp), 1e-6) << seed;
  }
}

TEST(Tree, GoesOnAfterALimitAndInAnotherTree) {
  const Stop stop;
  for (int seed = 0; seed < 40; ++seed) {
    const Milp milp = tree_sized_milp(seed);
    const double optimum = enumerate_milp(milp);
    MilpHandler handler(milp, {});
    Tree first(milp, {.node_limit = 3, .reliability = 0}, stop);
    Tree second(milp, {}, stop);
    EXPECT_LE(first.solve(handler).bound, optimum + 1e-6);
    second.restart();
    second.queue().clear();
    for (OpenNode& node : first.queue().share(2)) second.queue().adopt(std::move(node));
    first.options().node_limit = 1'000'000;
    EXPECT_EQ(second.resume(handler).termination, Termination::Complete);
    EXPECT_NEAR(handler.result(first.resume(handler)).value, optimum, 1e-6) << seed;
  }
}

TEST(Tree, NeverCallsASearchWithAnUnresolvedNodeComplete) {
  const Stop stop;
  const Milp milp = tree_sized_milp(2);
  Meddler handler(milp, [](Node&) { return Verdict::Unresolved; });
  const SearchResult result = Tree(milp, {}, stop).solve(handler);
  EXPECT_EQ(result.termination, Termination::Failed);
  EXPECT_EQ(result.bound, -kInfinity);
}

TEST(Tree, TheDebugSolutionCatchesAWrongBoundOrCut) {
  const Stop stop;
  const Milp milp{{{0, 3, -1, true}, {0, 3, -1, true}}, {{{{0, 2}, {1, 2}}, -kInfinity, 7}}};
  Tree tree(milp, {.debug_point = {3, 0}}, stop);
  Meddler bounding(milp, [](Node& node) {
    node.tighten({0, 0, 2});
    return Verdict::Continue;
  });
  EXPECT_THROW(tree.solve(bounding), std::logic_error);
  Meddler cutting(milp, [](Node& node) {
    node.add_cut({{{0, 1}, {1, 1}}, -kInfinity, 2}, Scope::Local);
    return Verdict::Continue;
  });
  EXPECT_THROW(tree.solve(cutting), std::logic_error);
}

}  // namespace
}  // namespace twostage::testing
