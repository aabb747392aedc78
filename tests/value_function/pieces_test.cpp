#include "support/expect_optimum.h"
#include "support/random_problem.h"

namespace twostage::testing {
namespace {

TEST(ValueFunctionEngine, AgreesWithEnumeration) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape{.leader_columns = 4,
                      .integer_columns = 4,
                      .follower_rows = 1 + seed % 3,
                      .coupling_rows = seed % 2,
                      .largest_value = 1 + seed % 5 / 3,
                      .packing = seed % 7 < 3};
    expect_enumerated_optimum(random_problem(shape, seed),
                              {.engine = "value-function", .pessimistic = seed % 4 < 2});
  }
}

}  // namespace
}  // namespace twostage::testing
