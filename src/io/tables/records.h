#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "io/text/place.h"

namespace twostage::table {

/// Walks a CSV file record by record (RFC 4180, with any delimiter). Cells lose their quotes and the blanks
/// around them, and records whose cells are all empty are passed over. A copy goes on from the same record.
class Records : public Place {
 public:
  Records(const TextFile& file, char delimiter)
      : Place(file), rest_(file.text.c_str()), delimiter_(delimiter) {}

  /// False at the end of the file.
  bool next();
  const std::vector<std::string_view>& cells() const { return cells_; }
  char delimiter() const { return delimiter_; }
  /// Whether a cell of the record opens a quote and does not end with its close, and so was read as it
  /// stands.
  bool has_stray_quote() const { return stray_quote_; }

 private:
  void split_record();
  bool take_quoted();
  bool ends_cell(char letter) const;
  const char* after_blanks(const char* at) const;

  const char* rest_;
  char delimiter_;
  long lines_ended_ = 0;
  bool stray_quote_ = false;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;  ///< Holds the cells that differ from their text in the file.
};

}  // namespace twostage::table
