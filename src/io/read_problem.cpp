#include "io/read_problem.h"

#include <filesystem>

#include "io/assemble.h"
#include "io/bilevel/aux_split.h"
#include "io/bilevel/levels.h"
#include "io/lp/lp_reader.h"
#include "io/mps/mps_reader.h"
#include "io/scenarios/time_reader.h"
#include "io/size_check.h"
#include "io/tables/first_stage.h"
#include "io/tables/table_reader.h"
#include "io/text/encoding.h"
#include "util/error.h"

namespace twostage {
namespace {

Split read_split(const ProblemTexts& texts, FileModel& model) {
  if (!texts.first_stage.empty()) return split_by_patterns(texts.first_stage, model);
  if (!texts.aux) return texts.time ? read_time(*texts.time, model) : Split(model);
  Split split = split_by_aux(read_aux(*texts.aux), model);
  if (!texts.time) return split;
  const Split timed = read_time(*texts.time, model);
  if (timed.periods() > 2) {
    throw InputError(texts.time->path, 0,
                     "more than two periods and the follower of " + texts.aux->path +
                         " are not supported together; for more than two decision makers, give an AUX file "
                         "for each level");
  }
  const bool same_objective = !timed.follower_cost || (timed.follower_cost == split.follower_cost &&
                                                       timed.follower_maximises == split.follower_maximises);
  if (timed.column_periods != split.column_periods || timed.row_periods != split.row_periods ||
      !same_objective) {
    throw InputError(
        texts.time->path, 0,
        "its second stage differs from the follower of " + texts.aux->path +
            "; name only one of the two, or for more than two decision makers an AUX file for each level");
  }
  return split;
}

FileModel read_model(const TextFile& file) {
  const FileKind kind = kind_of(file);
  check_model_size(file, kind);
  return kind == FileKind::Lp ? read_lp(file) : read_mps(file);
}

StochFile read_random_data(const ProblemTexts& texts, FileModel& model, Split& split) {
  const TextFile& file = *texts.stoch;
  StochFile stoch =
      kind_of(file) == FileKind::Table ? read_table(file, model, split) : read_stoch(file, model, split);
  if (!texts.first_stage.empty()) postpone_random_rows(stoch, split);
  return stoch;
}

}  // namespace

Instance parse_instance(const ProblemTexts& texts) {
  if (!texts.model) throw InputError("no model is given");
  FileModel model = read_model(*texts.model);
  auto [split, lower_levels] =
      texts.further_aux.empty() ? LevelSplit{read_split(texts, model)} : split_by_levels(texts, model);
  if (model.name.empty())
    model.name = valid_utf8(std::filesystem::path(path_stem(texts.model->path)).filename().native());
  std::optional<StochFile> stoch;
  if (texts.stoch) stoch = read_random_data(texts, model, split);
  Instance instance = assemble(std::move(model), std::move(split), std::move(stoch));
  instance.problem.lower_levels = std::move(lower_levels);
  if (instance.problem.lower_levels && instance.distribution)
    require_random_last_level(instance.problem, *instance.distribution, texts.stoch->path);
  instance.files.push_back(texts.model->path);
  for (const TextFile& file : texts.further_aux) instance.files.push_back(file.path);
  for (const std::optional<TextFile>* file : {&texts.aux, &texts.time, &texts.stoch}) {
    if (*file) instance.files.push_back((*file)->path);
  }
  return instance;
}

Instance read_instance(const std::vector<std::string>& paths, const std::string& first_stage) {
  return parse_instance(load_problem_texts(paths, first_stage));
}

Problem enumerated(Instance instance) {
  try {
    if (instance.distribution) instance.problem.scenarios = std::move(*instance.distribution).enumerate();
  } catch (const InputError& error) {
    if (instance.files.empty()) throw;
    throw InputError(instance.files.back(), 0, error.what());
  }
  return std::move(instance.problem);
}

}  // namespace twostage
