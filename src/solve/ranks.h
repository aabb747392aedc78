#pragma once

#include <functional>
#include <string>
#include <vector>

namespace twostage {

/// What a rank was told to do, word by word. An empty word agrees with any other.
using Job = std::vector<std::string>;

/// Joins the launcher's other ranks, runs `program` on the first, and returns its exit code. The others read
/// and write nothing, and solve scenarios or subtrees for it until it has returned. Throws InputError on the
/// first rank, and runs nothing, if another has a different `job`.
int run_on_ranks(const Job& job, const std::function<int()>& program);

}  // namespace twostage
