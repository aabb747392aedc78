// Which record of a table holds the headings, and what each one names.
#pragma once

#include "io/scenarios/random_data.h"
#include "io/tables/records.h"

namespace twostage::table {

struct Heading {
  enum class Role { None, Name, Probability, Datum };
  Role role = Role::None;
  RandomData::Kind kind = RandomData::Kind::Rhs;
  int row = -1;
  int column = -1;
  bool operator==(const Heading&) const = default;
};

/// The records of `file`, split by the delimiter under which some record names the most, and at that record.
Records at_headings(const TextFile& file, const FileModel& model);

/// The cells of the current record, with a name such as d[1,2] whole even where it lacks its quotes.
std::vector<std::string> heading_texts(const Records& records);

/// Fails at `place` unless `text` is empty or has exactly one meaning.
Heading read_heading(std::string_view text, const FileModel& model, const Place& place);

}  // namespace twostage::table
