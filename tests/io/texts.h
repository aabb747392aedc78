// Problems from strings, for the tests of the readers and writers.
#pragma once

#include <gtest/gtest.h>

#include "io/read_problem.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage::testing {

/// An empty string stands for no file.
struct Texts {
  std::string model;
  std::string aux;
  std::string time;
  std::string stoch;
};

inline Instance instance_of(const Texts& texts) {
  const auto file = [](const char* path, const std::string& text) {
    return text.empty() ? std::nullopt : std::optional<TextFile>({path, text});
  };
  return parse_instance({file("t.mps", texts.model), file("t.aux", texts.aux), file("t.tim", texts.time),
                         file("t.sto", texts.stoch)});
}

inline Problem problem_of(const Texts& texts) {
  return enumerated(instance_of(texts));
}

/// Expects an InputError whose message holds `words`.
template <typename Action>
void expect_input_error(Action action, const std::string& words) {
  try {
    action();
    ADD_FAILURE() << "no error, but expected: " << words;
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos)
        << error.what() << "\nlacks: " << words;
  }
}

inline void expect_refusal(const Texts& texts, const std::string& words) {
  expect_input_error([&] { problem_of(texts); }, words);
}

/// The warnings that `action` gives, a line each.
template <typename Action>
std::string warnings_of(Action action) {
  const std::size_t before = log::warnings().size();
  action();
  const std::vector<std::string> all = log::warnings();
  std::string text;
  for (std::size_t k = before; k < all.size(); ++k) text += all[k] + '\n';
  return text;
}

inline void expect_warning(const Texts& texts, const std::string& words) {
  const std::string told = warnings_of([&] { problem_of(texts); });
  EXPECT_NE(told.find(words), std::string::npos) << told << "lacks: " << words;
}

/// `text` with its first `old_part` replaced.
inline std::string edited(std::string text, const std::string& old_part, const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

inline void expect_same_core(const Problem& left, const Problem& right) {
  EXPECT_EQ(left.core.columns, right.core.columns);
  EXPECT_EQ(left.core.rows, right.core.rows);
  EXPECT_EQ(left.follower_cost, right.follower_cost);
  EXPECT_EQ(left.leader_columns, right.leader_columns);
  EXPECT_EQ(left.first_follower_row(), right.first_follower_row());
  EXPECT_EQ(left.objective_constant, right.objective_constant);
}

/// One column and one row in the first stage; two of each in the second.
inline constexpr const char* kSmallModel = R"(NAME small
ROWS
 N obj
 L top
 G need
 E flow
COLUMNS
 x obj 1 top 1
 x need 2
 y obj 3 need 1
 y flow 1
 z obj 5 flow -1
RHS
 B top 4 need 6
BOUNDS
 UP U y 7
ENDATA
)";

inline constexpr const char* kSmallTime = "TIME small\nPERIODS\n x top one\n y need two\nENDATA\n";

}  // namespace twostage::testing
