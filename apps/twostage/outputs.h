#pragma once

#include <functional>

#include "arguments.h"
#include "io/text/sink.h"

namespace twostage::app {

/// Standard output and the -o files of a command, each with its format.
class Outputs {
 public:
  /// Gives a sink the result in the format of that name.
  using Renderer = std::function<void(const std::string& format, const Sink&)>;

  /// `formats` are those that the command can write, the default first.
  /// Throws InputError for a file that cannot be written, is an input, or has an ending that means nothing.
  Outputs(const Arguments& arguments, const std::vector<std::string>& formats);

  /// Throws InputError where one of the files would replace one of `inputs`.
  void spare(const std::vector<std::string>& inputs) const;
  bool has_files() const { return !files_.empty(); }
  /// Of standard output, and of each file.
  std::vector<std::string> formats() const;
  /// Replaces the files with a result that is not final. Throws OutputError.
  void update(const Renderer& render) const;
  /// Writes everything that can be written, and reports what cannot. Returns `exit_code` or that of failure.
  int finish(const Renderer& render, int exit_code) const;

 private:
  struct File {
    std::string path;
    std::string format;
  };

  void add(const Arguments& arguments, const File& file);

  std::string format_;
  std::vector<File> files_;
};

/// The files named for reading that no output may replace. A start may give way to a better solution.
std::vector<std::string> input_paths(const Arguments& arguments);
void require_not_input(const std::string& path, const std::vector<std::string>& inputs);

}  // namespace twostage::app
