// Each command returns the exit code, and throws InputError for bad input.
#pragma once

#include "arguments.h"

namespace twostage::app {

/// Serves evaluate too, which is a solve with the first stage fixed.
int solve_command(const Arguments& arguments);
int info_command(const Arguments& arguments);
int verify_command(const Arguments& arguments);
int convert_command(const Arguments& arguments);
int value_function_command(const Arguments& arguments);

/// Whether the program's name, or the flags in `words`, are those of MibS.
bool called_as_mibs(const std::string& program, const std::vector<std::string>& words);
int mibs_command(const std::vector<std::string>& words);

}  // namespace twostage::app
