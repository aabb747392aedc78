#pragma once

#include <functional>

namespace twostage {

/// Runs `program` and returns its exit code. Under mpirun only the first rank does; the others read and
/// write nothing, and solve scenarios or subtrees for it until it has returned.
int run_on_ranks(const std::function<int()>& program);

}  // namespace twostage
