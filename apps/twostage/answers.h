// The questions that follow a solve: why there is no solution, the duals, and the value of information.
#pragma once

#include "arguments.h"
#include "model/options.h"
#include "model/result.h"
#include "util/stop.h"

namespace twostage::app {

/// Throws InputError, before any time is spent, where the flags ask what the problem cannot answer.
void require_answerable(const Arguments& arguments, const Problem& problem);

/// `result` with its reason and its analysis. `leader` is the decision that was given to evaluate, or empty.
Result with_answers(Result result, const Arguments& arguments, const Problem& problem,
                    const std::vector<double>& leader, const Options& options, const Stop& stop);

}  // namespace twostage::app
