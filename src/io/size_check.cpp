#include "io/size_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/lp/lp_tokens.h"
#include "io/text/lines.h"
#include "util/error.h"

namespace twostage {
namespace {

/// Counts rows, and columns by the hashes of their names.
class SizeTally {
 public:
  SizeTally(const std::string& path, std::size_t limit) : path_(path), limit_(limit) {}

  void add_row(long line) {
    ++rows_;
    if (rows_ > limit_) refuse(line, "rows");
  }

  void add_column(std::string_view name) {
    const std::size_t hash = std::hash<std::string_view>()(name);
    if (hashes_.empty() || hashes_.back() != hash) hashes_.push_back(hash);
    if (hashes_.size() == 2 * limit_) check_columns();
  }

  void check_columns() {
    if (hashes_.size() <= limit_) return;
    std::sort(hashes_.begin(), hashes_.end());
    hashes_.erase(std::unique(hashes_.begin(), hashes_.end()), hashes_.end());
    if (hashes_.size() > limit_) refuse(0, "columns");
  }

 private:
  [[noreturn]] void refuse(long line, const char* what) const {
    throw InputError(path_, line, fmt::format("the model is over the limit of {} {}", limit_, what));
  }

  const std::string& path_;
  std::size_t limit_;
  std::size_t rows_ = 0;
  std::vector<std::size_t> hashes_;
};

void tally_mps(const TextFile& file, SizeTally& tally) {
  bool in_rows = false;
  bool in_columns = false;
  for (Lines lines(file); lines.next();) {
    if (lines.size() == 1) {
      in_rows = same_word(lines[0], "ROWS");
      in_columns = same_word(lines[0], "COLUMNS");
    } else if (in_rows && is_one_of(lines[0], {"L", "G", "E"})) {
      tally.add_row(lines.number());
    } else if (in_columns && lines.size() > 2 && !lines[1].ends_with("MARKER'")) {
      tally.add_column(lines[0]);
    }
  }
}

/// Each row has one relation that follows a variable.
void tally_lp(const TextFile& file, SizeTally& tally) {
  using Kind = LpToken::Kind;
  bool in_rows = true;
  bool after_terms = false;
  for (LpTokens tokens(file); tokens.current().kind != Kind::End; tokens.take()) {
    const LpToken& token = tokens.current();
    if (token.kind == Kind::Relation) {
      if (after_terms && in_rows) tally.add_row(token.line);
      after_terms = false;
    }
    if (token.kind != Kind::Name || tokens.following().kind == Kind::Colon) continue;
    if (is_one_of(token.text, {"bound", "bounds"})) in_rows = false;
    after_terms = !is_one_of(
        token.text, {"min", "max", "minimize", "maximize", "subject", "to", "st", "s.t.", "bounds", "free",
                     "inf", "infinity", "general", "generals", "binary", "binaries", "end"});
    if (after_terms) tally.add_column(token.text);
  }
}

}  // namespace

void check_model_size(const TextFile& model, FileKind kind, std::size_t limit) {
  constexpr std::size_t kLeastBytesEach = 4;
  if (model.text.size() < kLeastBytesEach * limit) return;
  SizeTally tally(model.path, limit);
  kind == FileKind::Lp ? tally_lp(model, tally) : tally_mps(model, tally);
  tally.check_columns();
}

}  // namespace twostage
