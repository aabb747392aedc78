#pragma once

#include "io/file_model.h"
#include "io/text/lines.h"

namespace twostage {

/// The name of an RHS, RANGES or BOUNDS set. Of several sets in a section, the first one counts.
class MpsSet {
 public:
  /// Whether a line of the set `name` counts. Warns of the first that does not.
  bool admits(std::string_view name, const Lines& lines);
  std::string_view name() const { return name_; }

 private:
  std::string_view name_;
  bool warned_ = false;
};

/// The BOUNDS section, and the bounds that hold where it is silent.
class MpsBounds {
 public:
  void read(const Lines& lines, FileModel& model);
  void apply_defaults(FileModel& model, const std::string& path);
  std::string_view set_name() const { return set_.name(); }

 private:
  struct Stated {
    bool any = false;
    bool lower = false;
  };

  int column_field(const Lines& lines, const FileModel& model, bool valued) const;

  MpsSet set_;
  std::vector<Stated> stated_;
};

}  // namespace twostage
