// Which file is which, and where the missing ones are.
#pragma once

#include <optional>
#include <vector>

#include "io/text/text_file.h"

namespace twostage {

enum class FileKind { Mps, Lp, Aux, Time, Stoch, List, Unknown };

/// From the first lines.
FileKind kind_by_content(const TextFile& file);
/// From the ending, in any letter case and before any .gz.
FileKind kind_by_ending(const std::string& path);
/// As kind_by_content(), with the ending to fall back on.
FileKind kind_of(const TextFile& file);

/// `path` without its ending and any .gz.
std::string path_stem(const std::string& path);

/// The existing files of a kind that have the stem of `path`, the likeliest first.
std::vector<std::string> files_beside(const std::string& path, FileKind kind);

struct ProblemTexts {
  std::optional<TextFile> model;
  std::optional<TextFile> aux;
  std::optional<TextFile> time;
  std::optional<TextFile> stoch;
};

/// Loads the files at `paths`, and those that belong with them: all that lie beside a single file, or else
/// those without which the others make no sense. The result has a model, a stoch file with every time
/// file, and a time or AUX file with every stoch file. Throws InputError.
ProblemTexts load_problem_texts(const std::vector<std::string>& paths);

}  // namespace twostage
