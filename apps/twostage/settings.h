// From the command line's words to the solver's types.
#pragma once

#include "arguments.h"
#include "io/problem_texts.h"
#include "model/options.h"

namespace twostage::app {

std::vector<std::string> engine_names();
int thread_count(const Arguments& arguments);

/// All but the vectors that files hold. Throws InputError for flags that do not go together.
Options options_from(const Arguments& arguments);

ReadOptions read_options_from(const Arguments& arguments);

}  // namespace twostage::app
