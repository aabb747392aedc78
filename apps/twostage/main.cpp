#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "commands.h"
#include "console.h"
#include "io/text/output_file.h"
#include "launch.h"
#include "out_of_memory.h"
#include "outputs.h"
#include "settings.h"
#include "util/error.h"
#include "util/heap.h"
#include "util/log.h"

namespace twostage::app {
namespace {

void open_log(const Arguments& arguments) {
  using log::Level;
  if (!arguments.log.empty()) {
    require_writable(arguments.log);
    require_not_input(arguments.log, input_paths(arguments));
  }
  log::open(arguments.quiet ? Level::Off : arguments.verbose ? Level::Detail : Level::Info, arguments.log);
  direct_errors("", arguments.log);
}

int dispatch(const Arguments& arguments) {
  switch (arguments.command) {
    case Command::Solve:
    case Command::Evaluate:
      return solve_command(arguments);
    case Command::Info:
      return info_command(arguments);
    case Command::Verify:
      return verify_command(arguments);
    case Command::Convert:
      return convert_command(arguments);
    case Command::ValueFunction:
      return value_function_command(arguments);
    case Command::Help:
      break;
  }
  print(arguments.help);
  return kExitSuccess;
}

int run(const std::string& program, const std::vector<std::string>& words) {
  // A closed pipe and a file past its size limit are to fail as writes, which are checked.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  reserve_standard_output();
  if (called_as_mibs(program, words)) return mibs_command(words);
  const Arguments arguments = parse_arguments(words, engine_names());
  open_log(arguments);
  const int code = dispatch(arguments);
  if (!log::failed()) return code;
  print_error(arguments.log + ": the log could not be written in full");
  return kExitFailure;
}

/// Turns an exception into a message and an exit code.
int reporting_errors(const std::function<int()>& step) {
  try {
    return step();
  } catch (const InputError& error) {
    print_error(error.what());
    return kExitBadInput;
  } catch (const std::bad_alloc&) {
    print_error(current_failure());
    return kExitLimit;
  } catch (...) {
    print_error(current_failure());
    return kExitFailure;
  }
}

#if defined(__x86_64__) && defined(__SSE4_2__)
/// Runs before any code that was compiled for SSE 4.2, which would die of an illegal instruction.
[[gnu::constructor(101), gnu::target("arch=x86-64")]] void require_processor() {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt")) return;
  std::fputs(
      "twostage: this build needs a processor with SSE 4.2 and POPCNT; in a virtual machine, pass the host's "
      "through\n",
      stderr);
  _exit(kExitFailure);
}
#endif

}  // namespace
}  // namespace twostage::app

int main(int argc, char** argv) {
  using namespace twostage::app;
  twostage::prepare_heap();
  catch_failed_allocations();
  const std::string program = argv[0];
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto command = [&] { return reporting_errors([&] { return run(program, words); }); };
  // All output is unbuffered, so _exit() loses nothing, and spares the time to take a large problem apart.
  _exit(reporting_errors([&] { return run_as_launched(program, words, command); }));
}
