#include "outputs.h"

#include <algorithm>

#include "console.h"
#include "io/text/output_file.h"
#include "io/text/output_text.h"
#include "io/text/words.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::app {
namespace {

std::string ending_of(const std::string& format) {
  return format == "text" ? ".txt" : '.' + format;
}

std::string_view ending_in(std::string_view path) {
  return path.substr(std::min(path.rfind('.'), path.size()));
}

/// The format that the ending of `path` names, or else the one that --format does.
std::string format_of(const std::string& path, const std::vector<std::string>& formats,
                      const std::string& asked) {
  std::vector<std::string> endings;
  for (const std::string& format : formats) {
    endings.push_back(ending_of(format));
    if (same_word(ending_in(path), endings.back())) return format;
  }
  if (!asked.empty()) return asked;
  throw InputError(path, 0,
                   "the ending picks the format; use one of " + joined(endings, " ") + ", or add --format");
}

}  // namespace

Outputs::Outputs(const Arguments& arguments, const std::vector<std::string>& formats)
    : format_(arguments.format.empty() ? formats.front() : arguments.format) {
  for (const std::string& path : arguments.outputs) {
    if (path != "-" && path != "/dev/stdout")
      add(arguments, {path, format_of(path, formats, arguments.format)});
  }
  if (is_one_of(ending_in(arguments.plot),
                {".png", ".jpg", ".jpeg", ".gif", ".pdf", ".eps", ".tif", ".tiff", ".bmp", ".webp"}))
    log::warn("{} will hold SVG, the only format of plots; let the name end in .svg", arguments.plot);
  if (!arguments.plot.empty()) add(arguments, {arguments.plot, "svg"});
  spare(input_paths(arguments));
}

void Outputs::spare(const std::vector<std::string>& inputs) const {
  for (const File& file : files_) require_not_input(file.path, inputs);
}

void Outputs::add(const Arguments& arguments, const File& file) {
  require_writable(file.path);
  const auto clashes = [&](const File& other) {
    return other.format != file.format && same_file(other.path, file.path);
  };
  if (std::any_of(files_.begin(), files_.end(), clashes) ||
      (!arguments.log.empty() && clashes({arguments.log, "log"}))) {
    throw InputError(file.path, 0, "two outputs would go to this file; choose another path for one");
  }
  files_.push_back(file);
}

std::vector<std::string> Outputs::formats() const {
  std::vector<std::string> all{format_};
  for (const File& file : files_) all.push_back(file.format);
  return all;
}

void Outputs::update(const Renderer& render) const {
  for (const File& file : files_) {
    if (!is_stream(file.path)) write_file(file.path, std::bind_front(render, file.format));
  }
}

int Outputs::finish(const Renderer& render, int exit_code) const {
  const auto attempt = [&](const auto& write) {
    try {
      write();
    } catch (const std::exception&) {
      print_error(current_failure());
      exit_code = kExitFailure;
    }
  };
  for (const File& file : files_)
    attempt([&] { write_file(file.path, std::bind_front(render, file.format)); });
  attempt([&] { render(format_, print); });
  return exit_code;
}

std::vector<std::string> input_paths(const Arguments& arguments) {
  std::vector<std::string> paths = arguments.files;
  paths.insert(paths.end(), arguments.followers.begin(), arguments.followers.end());
  for (const std::string& path : {arguments.config, arguments.solution, arguments.debug_solution}) {
    if (!path.empty()) paths.push_back(path);
  }
  if (arguments.command != Command::Solve && !arguments.start.empty()) paths.push_back(arguments.start);
  return paths;
}

void require_not_input(const std::string& path, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    if (same_file(path, input))
      throw InputError(path, 0, "this is an input and would be lost; choose another path");
  }
}

}  // namespace twostage::app
