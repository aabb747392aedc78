#include "arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cmath>

#include "config_file.h"
#include "io/text/words.h"
#include "model/risk.h"
#include "util/error.h"

namespace twostage::app {
namespace {

using Names = std::vector<std::string>;

constexpr int kHelpColumn = 30;

/// Takes a number that passes `test`, which `wanted` puts into words.
CLI::Validator number_that(bool (*test)(double), const char* wanted) {
  return {[=](const std::string& text) {
            char* end = nullptr;
            const double value = std::strtod(text.c_str(), &end);
            return !text.empty() && *end == '\0' && test(value) ? "" : "'" + text + "' is not " + wanted;
          },
          ""};
}

/// Takes plain digits, and drops leading zeros lest they mean octal.
CLI::Validator whole_number(long double least, long double most) {
  return {[=](std::string& text) -> std::string {
            const long double value = std::strtold(text.c_str(), nullptr);
            if (text.empty() || text.find_first_not_of("0123456789") != std::string::npos || value < least ||
                value > most) {
              return "'" + text + "' is not a whole number from " +
                     std::to_string(static_cast<std::uint64_t>(least)) + " to " +
                     std::to_string(static_cast<std::uint64_t>(most));
            }
            text.erase(0, std::min(text.find_first_not_of('0'), text.size() - 1));
            return "";
          },
          ""};
}

/// The table of flags, from which come parsing, help, the man page and completion.
class Flags {
 public:
  Flags(CLI::App& app, Arguments& arguments, const Names& engines)
      : app_(app), to_(arguments), engines_(engines) {}

  void solve() {
    problem();
    sample("Solve by sample average approximation, with N scenarios a sample");
    CLI::Option* samples = app_.get_option("--samples");
    count("--replications", "M", to_.replications, "Samples to solve (default 10)")->needs(samples);
    count("--evaluation-samples", "N", to_.evaluation_samples,
          "Size of the fresh sample that judges the decision, or paths that judge a policy");
    confidence();
    engine();
    oracle();
    value("--gap", "G", to_.gap, "Relative gap that counts as optimal (default 1e-6)")
        ->check(number_that([](double g) { return g >= 0 && std::isfinite(g); }, "a number from 0 up"));
    value("--start", "FILE", to_.start, "A solution or leader decision to begin from")->excludes(samples);
    list("--disable", "NAMES", to_.disabled, "Switch techniques off; `twostage info` lists them")
        ->delimiter(',');
    value("--debug-solution", "FILE", to_.debug_solution, "Check cuts and bounds against this known optimum")
        ->excludes(samples);
    resources();
    value("--node-limit", "N", to_.node_limit, "Stop after N nodes")
        ->transform(whole_number(0, std::numeric_limits<long>::max()));
    memory_limit();
    results();
    value("--policy", "FILE", to_.policy, "Write the cuts of a policy over many periods");
    app_.add_flag("--information", to_.information,
                  "Add the values of perfect information and of the stochastic solution")
        ->excludes(samples);
  }

  void evaluate() {
    problem();
    value("--solution", "FILE", to_.solution, "The decision, in JSON, sol or CSV layout");
    value("--policy", "FILE", to_.policy, "A policy over many periods, to simulate")->excludes("--solution");
    oracle();
    sample("Estimate the cost on N fresh scenarios");
    confidence();
    resources();
    memory_limit();
    results();
  }

  void info() {
    problem();
    engine();
    outputs({"text", "json"});
  }

  void verify() {
    problem();
    value("--solution", "FILE", to_.solution, "The solution, in JSON, sol or CSV layout")->required();
    oracle();
    sample("Check only the first stage, and that N sampled scenarios have a reply");
    resources();
    outputs({"text", "json"});
  }

  void convert() {
    stages();
    risk();
    sample("Write a sample of N scenarios instead of them all");
    count("--reduce", "N", to_.reduce, "Keep the N scenarios that stand best for them all");
    group("Output");
    list("-o,--output", "FILE", to_.outputs,
         "The new model (.mps, .cor or .smps, with its other files beside it) or table (.csv)")
        ->required();
    app_.add_flag("--extensive", to_.extensive, "Write the deterministic equivalent");
  }

  void value_function() {
    problem();
    group("Range");
    CLI::Option* row = value("--row", "NAME", to_.row, "Vary the right-hand side of this second-stage row");
    value("--column", "NAME", to_.column, "Vary this first-stage column")->excludes(row);
    const CLI::Validator finite = number_that([](double x) { return std::isfinite(x); }, "a number");
    value("--from", "A", to_.from, "The first argument")->check(finite)->required();
    value("--to", "B", to_.to, "The last argument")->check(finite)->required();
    value("--step", "S", to_.step, "The distance between arguments (default 1)")
        ->check(finite)
        ->check(positive());
    list("--at", "POINTS", to_.at, "Build the approximations from solves at these points")
        ->delimiter(',')
        ->check(finite);
    value("--start", "FILE", to_.start, "Fix the first stage at this decision");
    sample("Use a sample of N scenarios instead of them all");
    resources();
    outputs({"csv", "text", "json", "svg"});
  }

  void common() {
    group("Log and help");
    value("--log", "FILE", to_.log, "Write the log to a file as well");
    app_.add_flag("-q,--quiet", to_.quiet, "Print no log, only errors");
    app_.add_flag("-v,--verbose", to_.verbose, "Log details");
    app_.set_config("--config", "", "Read flags from lines such as `time-limit = 60`")->type_name("FILE");
    app_.add_flag("--no-mpi")->description("Under mpirun or srun, run on each rank as a job of its own");
    app_.set_help_flag("-h,--help", "Show this help");
    list("FILES", "", to_.files, "The model and its AUX, time, stoch or table files, or one of them")
        ->allow_extra_args();
  }

 private:
  static CLI::Validator positive() {
    return number_that([](double x) { return x > 0; }, "a positive number");
  }

  void group(const char* name) { app_.option_defaults()->group(name); }

  template <typename Value>
  CLI::Option* value(const char* name, const std::string& shown, Value& target, const std::string& help) {
    return app_.add_option(name, target, help)->option_text(shown)->take_last();
  }

  template <typename Value>
  CLI::Option* list(const char* name, const char* shown, std::vector<Value>& target, const char* help) {
    return app_.add_option(name, target, help)->option_text(shown)->allow_extra_args(false);
  }

  CLI::Option* count(const char* name, const char* shown, std::optional<long>& target, const char* help) {
    return value(name, shown, target, help)->transform(whole_number(1, std::numeric_limits<int>::max()));
  }

  void choice(const char* name, std::string& target, const Names& choices, const std::string& help) {
    const std::string shown = CLI::detail::join(choices, "|");
    value(name, shown, target, help + " (default " + choices.front() + ")")
        ->transform(CLI::Validator(
            [=](std::string& text) -> std::string {
              if (std::ranges::count(choices, lower_cased(text)) == 0)
                return "'" + text + "' is none of " + shown;
              text = lower_cased(text);
              return "";
            },
            ""));
  }

  void risk() {
    std::vector<std::string> measures;
    for (const RiskMeasure& measure : risk_measures()) measures.emplace_back(measure.name);
    choice("--risk", to_.risk, measures, "How the scenarios' costs are summed up");
    value("--alpha", "A", to_.alpha, "CVaR is the mean of the worst 1 - A of outcomes (default 0.95)")
        ->check(number_that([](double a) { return a >= 0 && a < 1; }, "a number from 0 to below 1"));
    value("--weight", "W", to_.weight, "The weight of CVaR beside the expectation (default 1)")
        ->check(number_that([](double w) { return w >= 0 && w <= 1; }, "a number from 0 to 1"));
    value("--radius", "R", to_.radius,
          "How far the probabilities may move, in total variation or Wasserstein")
        ->check(number_that([](double r) { return r >= 0 && r < kInfinity; }, "a number from 0 on"));
  }

  void stages() {
    group("Problem");
    value("--first-stage", "PATTERNS", to_.first_stage, "First-stage columns, as in 'build*,open[*]'")
        ->join(',');
    value("--periods", "PATTERNS", to_.periods,
          "Columns by period, with # for its number, as in '*[#],*[*,#]'")
        ->join(',')
        ->excludes("--first-stage");
    list("--follower", "FILE", to_.followers, "A follower's objective and rows, as MPS or LP; may repeat");
    list("--shadow-price", "COLUMNS=ROWS", to_.shadow_prices,
         "The leader's columns that are a follower's duals, as in 'price[*]=balance[*]'");
    value("--uncertain", "PATTERNS", to_.uncertain, "Columns that an adversary sets, after the first stage")
        ->join(',');
    list("--chance", "ROWS=LEVEL", to_.chances,
         "Rows that hold together with that probability, as in 'demand*=0.95'");
    value("--ignore", "NAMES", to_.ignored, "Headings that the table is to be read without, as in 'year,id*'")
        ->join(',');
  }

  void problem() {
    stages();
    app_.add_flag("--pessimistic", to_.pessimistic, "The follower breaks ties against the leader");
    risk();
    value("--margin", "E", to_.margin, "Leave out decisions that close a better reply by less than E")
        ->check(number_that([](double e) { return e > 0 && std::isfinite(e); }, "a positive number"));
  }

  void sample(const char* help) {
    group("Sampling");
    count("--samples", "N", to_.samples, help);
    value("--seed", "N", to_.seed, "Seed of all random choices (default 0)")
        ->transform(whole_number(0, std::numeric_limits<std::uint64_t>::max()));
  }

  void confidence() {
    value("--confidence", "C", to_.confidence, "Level of the confidence intervals (default 0.95)")
        ->check(number_that([](double c) { return c > 0 && c < 1; }, "a number between 0 and 1"));
  }

  void memory_limit() {
    value("--memory-limit", "MB", to_.memory_limit, "Stop at this much resident memory")->check(positive());
  }

  void results() {
    outputs({"text", "json", "sol", "csv"});
    value("--plot", "FILE", to_.plot, "Draw the progress and the spread of the objective as SVG");
    app_.add_flag("--duals", to_.duals, "Add the duals of a second stage that is an LP")
        ->excludes("--samples");
  }

  void engine() {
    group("Search");
    Names choices = engines_;
    choices.insert(choices.begin(), "auto");
    choice("--engine", to_.engine, choices, "The method; auto picks by structure");
  }

  void oracle() {
    choice("--oracle", to_.oracle, {"auto", "cbc"}, "What solves the integer second-stage problems");
  }

  void resources() {
    constexpr int kMostThreads = 4096;
    group("Limits");
    value("--threads", "N", to_.threads, "Threads to use (default: all cores)")
        ->transform(whole_number(1, kMostThreads));
    value("--time-limit", "S", to_.time_limit, "Stop after S seconds of wall clock, reading included")
        ->check(number_that([](double s) { return s >= 0; }, "a number of seconds"));
  }

  void outputs(const Names& formats) {
    group("Output");
    choice("--format", to_.format, formats, "Format of standard output");
    list("-o,--output", "FILE", to_.outputs, "Write a file too, in the format of its ending; may repeat");
  }

  CLI::App& app_;
  Arguments& to_;
  const Names& engines_;
};

struct CommandEntry {
  const char* name;
  Command command;
  void (Flags::*declare)();
  const char* summary;
};

constexpr std::array kCommands{
    CommandEntry{"solve", Command::Solve, &Flags::solve, "Solve a problem to proven optimality"},
    CommandEntry{"info", Command::Info, &Flags::info,
                 "Show the stages, the structure and the engine that solve would pick"},
    CommandEntry{"verify", Command::Verify, &Flags::verify,
                 "Check a solution, the follower's optimality included"},
    CommandEntry{"evaluate", Command::Evaluate, &Flags::evaluate,
                 "Work out what a given first-stage decision costs"},
    CommandEntry{"convert", Command::Convert, &Flags::convert,
                 "Write a problem in another form, or its deterministic equivalent"},
    CommandEntry{"value-function", Command::ValueFunction, &Flags::value_function,
                 "Tabulate and draw the second stage's value function"}};

/// Gives the flags that the command line lacks their values from a file, through the same checks.
class ConfigFile : public CLI::ConfigTOML {
 public:
  ConfigFile(CLI::App& app, std::string command) : app_(app), command_(std::move(command)) {}

  std::string path() const {
    return app_.get_config_ptr()->empty() ? "" : app_.get_config_ptr()->results().back();
  }

  /// CLI11's own reading would split a value at its commas and blanks, and name no line in its errors.
  std::vector<CLI::ConfigItem> from_config(std::istream& /*file*/) const override {
    Names commands;
    for (const CommandEntry& entry : kCommands) commands.emplace_back(entry.name);
    const std::vector<CLI::Option*> given =
        app_.get_options([](CLI::Option* option) { return !option->empty(); });
    for (const ConfigLine& line : read_config(path(), command_, commands)) {
      CLI::Option* option = app_.get_option_no_throw("--" + line.flag);
      if (option == nullptr || line.flag == "config" || line.flag == "help")
        fail(line, in_quotes(line.flag) + " is not a flag of " + command_ +
                       "; write lines such as `time-limit = 60`");
      if (line.flag == "no-mpi") fail(line, "--no-mpi belongs on the command line, where every rank sees it");
      if (std::ranges::count(given, option) == 0) apply(line, *option);
    }
    return {};
  }

 private:
  [[noreturn]] void fail(const ConfigLine& line, const std::string& message) const {
    throw InputError(path(), line.line, message);
  }

  void apply(const ConfigLine& line, CLI::Option& option) const {
    Names values = line.values;
    if (option.get_expected_min() == 0) {
      const std::string word = values.empty() ? "true" : CLI::detail::join(values);
      const bool off = is_one_of(word, {"false", "no", "off", "0"});
      if (!off && !is_one_of(word, {"true", "yes", "on", "1"}))
        fail(line, in_quotes(word) + " is neither true nor false");
      option.clear();
      if (off) return;
      values = {"true"};
    }
    if (values.empty()) fail(line, in_quotes(line.flag) + " needs a value, after an =");
    if (values.size() > 1 && option.get_multi_option_policy() == CLI::MultiOptionPolicy::TakeLast)
      fail(line, in_quotes(line.flag) + " takes one value");
    try {
      option.add_result(values)->run_callback();
    } catch (const CLI::Error& error) {
      fail(line, error.what());
    }
  }

  CLI::App& app_;
  std::string command_;
};

Arguments help(std::string text) {
  Arguments arguments;
  arguments.help = std::move(text);
  return arguments;
}

std::string overview() {
  CLI::App app("An exact solver for bilevel, stochastic and robust MILPs", "twostage");
  app.set_help_flag("-h,--help", "Show this help");
  app.set_version_flag("--version", "", "Show the version");
  app.require_subcommand(1)->footer("`twostage COMMAND --help` lists the flags of a command.");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND FILES...");
  for (const CommandEntry& entry : kCommands)
    app.add_subcommand(entry.name, entry.summary)->group("Commands");
  return app.help();
}

/// Each command is a program of its own to CLI11, which reads a configuration file only at the top level.
Arguments parse_command(const CommandEntry& entry, Names reversed_words, const Names& engines) {
  const std::string program = std::string("twostage ") + entry.name;
  const std::string advice = "; see `" + program + " --help`";
  Arguments arguments;
  arguments.command = entry.command;
  CLI::App app(entry.summary, program);
  app.set_help_flag();
  const auto config = std::make_shared<ConfigFile>(app, entry.name);
  app.config_formatter(config);
  Flags flags(app, arguments, engines);
  (flags.*entry.declare)();
  flags.common();
  try {
    app.parse(reversed_words);
  } catch (const CLI::CallForHelp&) {
    app.get_formatter()->column_width(kHelpColumn);
    app.get_formatter()->label("Positionals", "Input");
    return help(app.help());
  } catch (const CLI::Error& error) {
    throw InputError(program, 0, error.what() + advice);
  }
  if (arguments.files.empty()) throw InputError(program, 0, "name the problem's files" + advice);
  arguments.config = config->path();
  return arguments;
}

}  // namespace

Arguments parse_arguments(const Names& words, const Names& engines) {
  if (words.empty()) throw InputError(overview());
  const std::string& first = words.front();
  if (first == "help" && words.size() > 1) return parse_arguments({words[1], "--help"}, engines);
  if (first == "-h" || first == "--help" || first == "help") return help(overview());
  if (first == "--version") return help("twostage " TWOSTAGE_VERSION "\n");
  for (const CommandEntry& entry : kCommands) {
    if (first == entry.name) return parse_command(entry, {words.rbegin(), words.rend() - 1}, engines);
  }
  throw InputError("twostage", 0,
                   "'" + first + "' is not a command; try `twostage solve FILES...` or `twostage --help`");
}

}  // namespace twostage::app
