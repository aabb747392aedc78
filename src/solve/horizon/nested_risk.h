// Risk in every period. A node's *value* is its own cost, plus the risk measure of its children's values.
#pragma once

#include "model/risk.h"

namespace twostage {

/// The problem in which each scenario's cost is the value of its node, so that `risk` over the scenarios
/// completes the nesting. Its second stage gains a column for the value of each later node, and the measure's
/// LP over the children of each node; their names begin with risk_. Any problem without a tree, or under the
/// expectation, stays as it is. `risk` is fitted to the scenarios.
Problem with_nested_risk(Problem problem, Risk& risk);

}  // namespace twostage
