#include "io/write_problem.h"

#include <fmt/core.h>

#include <filesystem>

#include "io/mps/mps_writer.h"
#include "io/problem_texts.h"
#include "io/scenarios/smps_writer.h"
#include "io/text/words.h"
#include "util/error.h"

namespace twostage {
namespace {

std::string file_name(const std::string& path) {
  return std::filesystem::path(path).filename();
}

/// BOBILib's dialect. MibS knows no @OBJSENSE, so it appears only for a follower that maximises.
std::string aux_text(const Spelling& spelling, const std::string& model_path) {
  const Problem& problem = spelling.problem;
  std::string text = fmt::format("@NUMVARS\n{}\n@NUMCONSTRS\n{}\n{}@VARSBEGIN\n", problem.follower_columns(),
                                 problem.core.row_count() - problem.first_follower_row(),
                                 problem.follower_maximises ? "@OBJSENSE\nMAX\n" : "");
  for (int j = 0; j < problem.follower_columns(); ++j) {
    text += fmt::format("{} {}\n", spelling.columns[problem.leader_columns + j],
                        exact_number(problem.user_follower_objective(problem.follower_cost[j])));
  }
  text += "@VARSEND\n@CONSTRSBEGIN\n";
  for (int i = problem.first_follower_row(); i < problem.core.row_count(); ++i)
    text += spelling.rows[i] + '\n';
  text += fmt::format("@CONSTRSEND\n@NAME\n{}\n", spelling.name);
  const std::string model = file_name(model_path);
  const bool one_plain_line =
      model.find_first_of("\r\n") == std::string::npos && model.find_first_of("@#* ") != 0;
  return one_plain_line ? text + "@MPS\n" + model + '\n' : text;
}

}  // namespace

std::vector<ProblemFile> problem_files(const Problem& problem, const std::string& path) {
  const std::string ending = std::filesystem::path(path).extension();
  if (!is_one_of(ending, {".mps", ".cor", ".core", ".smps"})) {
    throw InputError(path, 0, "a problem is written to a file that ends in .mps, .cor, .core or .smps");
  }
  const Spelling spelling(problem);
  const std::string stem = path_stem(path);
  const bool listed = same_word(ending, ".smps");
  std::vector<ProblemFile> files;
  if (listed) {
    const std::string name = file_name(stem);
    files.push_back({path, fmt::format("{0}{1}.cor\n{0}{1}.tim\n{0}{1}.sto\n",
                                       name.find_first_of("#* ") == 0 ? "./" : "", name)});
  }
  files.push_back({listed ? stem + ".cor" : path, mps_text(spelling)});
  if (problem.stochastic() || !same_word(ending, ".mps")) {
    files.push_back({stem + ".tim", time_text(spelling)});
    files.push_back({stem + ".sto", stoch_text(spelling)});
  } else if (problem.follower_columns() > 0 || problem.first_follower_row() < problem.core.row_count()) {
    files.push_back({stem + ".aux", aux_text(spelling, path)});
  }
  return files;
}

std::vector<std::string> stale_companions(const std::vector<ProblemFile>& files) {
  std::vector<std::string> stale;
  for (const FileKind kind : {FileKind::Aux, FileKind::Time, FileKind::Stoch}) {
    for (const std::string& path : files_beside(files.front().path, kind)) {
      const auto replaces = [&](const ProblemFile& file) { return file.path == path; };
      if (std::none_of(files.begin(), files.end(), replaces)) stale.push_back(path);
    }
  }
  return stale;
}

}  // namespace twostage
