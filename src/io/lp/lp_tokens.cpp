#include "io/lp/lp_tokens.h"

#include <fmt/core.h>

#include <cmath>
#include <cstring>
#include <utility>

#include "io/text/words.h"
#include "util/error.h"

namespace twostage {
namespace {

bool is_relation(char letter) {
  return letter == '<' || letter == '>' || letter == '=';
}

bool is_sign(char letter) {
  return letter == '+' || letter == '-';
}

bool is_nonlinear(char letter) {
  return letter == '*' || letter == '^';
}

}  // namespace

LpTokens::LpTokens(const TextFile& file) : file_(file), at_(file.text.c_str()) {
  take();
  take();
}

LpToken LpTokens::take() {
  LpToken scanned = scan();
  scanned.starts_line = scanned.line > following_.line;
  return std::exchange(current_, std::exchange(following_, scanned));
}

void LpTokens::fail(long line, const std::string& message) const {
  throw InputError(file_.path, line, message);
}

void LpTokens::fail_expecting(const char* expected) const {
  if (current_.kind == LpToken::Kind::End)
    fail(current_.line, "the file ends before End; it may have been cut short");
  fail(current_.line, fmt::format("expected {}, but found {}", expected, in_quotes(current_.text)));
}

void LpTokens::skip_blanks() {
  while (*at_ == '\\' || (is_blank(*at_) && *at_ != '\0')) {
    if (*at_ == '\n' || (*at_ == '\r' && at_[1] != '\n')) ++line_;
    at_ += *at_ == '\\' ? std::strcspn(at_, "\r\n") : 1;
  }
}

LpToken LpTokens::scan() {
  skip_blanks();
  LpToken token{.line = line_};
  const char* start = at_;
  if (is_digit(*at_) || (*at_ == '.' && is_digit(at_[1]))) {
    scan_number(token);
  } else if (is_relation(*at_)) {
    scan_relation(token);
  } else if (is_sign(*at_)) {
    token.kind = LpToken::Kind::Sign;
    token.value = *at_++ == '-' ? -1 : 1;
  } else if (*at_ == ':') {
    token.kind = LpToken::Kind::Colon;
    ++at_;
  } else if (*at_ != '\0') {
    token.kind = LpToken::Kind::Name;
    scan_name();
  }
  token.text = {start, at_};
  return token;
}

/// A name may follow at once, as in 3x. A D starts an exponent only before a sign, since 3D1 is 3 · D1.
void LpTokens::scan_number(LpToken& token) {
  const char* start = at_;
  while (is_digit(*at_) || *at_ == '.' || *at_ == ',') ++at_;
  const char mark = upper_case(*at_);
  const bool signed_exponent = (mark == 'E' || mark == 'D') && is_sign(at_[1]) && is_digit(at_[2]);
  if (signed_exponent || (mark == 'E' && is_digit(at_[1]))) {
    for (at_ += 2; is_digit(*at_);) ++at_;
  }
  token.kind = LpToken::Kind::Number;
  token.value = parse_number({start, at_});
  if (std::isnan(token.value)) fail(line_, not_a_number({start, at_}));
}

void LpTokens::scan_relation(LpToken& token) {
  const char* start = at_;
  while (is_relation(*at_)) ++at_;
  const std::string_view text(start, at_);
  token.kind = LpToken::Kind::Relation;
  if (is_one_of(text, {"<", "<=", "=<"})) token.sense = 'L';
  if (is_one_of(text, {">", ">=", "=>"})) token.sense = 'G';
  if (is_one_of(text, {"=", "=="})) token.sense = 'E';
  if (token.sense == 0) fail(line_, in_quotes(text) + " is not a relation: <=, >= or =");
}

/// Within brackets a name may hold signs, as in flow[a-b].
void LpTokens::scan_name() {
  if (*at_ == '[' || is_nonlinear(*at_))
    fail(line_, "products and powers are not supported: only linear objectives and rows are");
  if (*at_ == ';' || *at_ == ',' || *at_ == '/')
    fail(line_, in_quotes({at_, 1}) + " has no meaning in CPLEX LP format");
  const char* start = at_;
  for (int depth = 0; !is_blank(*at_) && *at_ != '\\' && !is_relation(*at_); ++at_) {
    if (depth <= 0 && (is_sign(*at_) || is_nonlinear(*at_) || *at_ == ':')) break;
    depth += int{*at_ == '[' || *at_ == '('} - int{*at_ == ']' || *at_ == ')'};
  }
  const std::string_view name(start, at_);
  if (name.starts_with("−") || name.starts_with("–") || same_word(name, "nan"))
    fail(line_, not_a_number(name));
}

}  // namespace twostage
