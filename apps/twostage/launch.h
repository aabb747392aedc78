// What a command does when mpirun or a scheduler has started it on several ranks.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace twostage::app {

/// Runs `command`, which throws nothing: together with the other ranks, on the first alone, or on each by
/// itself. That is decided from `words`, since a later rank may have none of the files. Throws InputError.
int run_as_launched(const std::string& program, const std::vector<std::string>& words,
                    const std::function<int()>& command);

/// The cores of this process, or fewer where the ranks on its machine would otherwise crowd them.
int default_threads();

}  // namespace twostage::app
