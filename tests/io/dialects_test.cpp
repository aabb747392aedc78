// What other tools write, and what people type: each is read rightly, or doubted aloud.
#include "io/results/read_solution.h"
#include "io/size_check.h"
#include "io/text/output_text.h"
#include "model/stage.h"
#include "texts.h"

namespace twostage::testing {
namespace {

std::string lp_with(const std::string& rows, const std::string& sections = "") {
  return "Maximize\n obj: 3 x + y\nSubject To\n" + rows + '\n' + sections + "End\n";
}

std::vector<std::string> integer_columns(const std::string& model) {
  const Problem problem = problem_of({model});
  std::vector<std::string> names;
  for (int j = 0; j < problem.core.column_count(); ++j) {
    const Column& column = problem.core.columns[j];
    if (column.integer) names.push_back(problem.column_names[j] + (column.binary() ? "!" : ""));
  }
  return names;
}

TEST(LpDialects, TypedArithmeticWithOneMeaningIsRead) {
  const Problem plain = problem_of({lp_with(" c: 2 x - y <= 4")});
  for (const char* row :
       {" c: 2*x - y <= 4", " c: x * 2 - y <= 4", " c: 2 x−y ≤ 4", " c: 2·x – y ⩽ 4", " c: 4 ≥ 2×x − y",
        " 1st-shift: 2 x - y <= 4", "Lazy Constraints 2\n 2 x - y <= 4"}) {
    EXPECT_EQ(warnings_of([&] { expect_same_core(problem_of({lp_with(row)}), plain); }), "") << row;
  }
}

TEST(LpDialects, ArithmeticThatTheFormatLacksIsRefused) {
  expect_refusal({lp_with(" c: x/2 <= 4")}, ":4: LP format has no division, and would take 'x/2'");
  expect_refusal({lp_with(" c: 3(x + y) <= 4")}, ":4: '(x' starts a sum in brackets");
  expect_refusal({lp_with(" c: 3(x+y) <= 4")}, ":4: '(x+y)' starts a sum in brackets");
  expect_refusal({lp_with(" c: x * y <= 4")}, ":4: the section Subject To holds the product of 'x' and 'y'");
  expect_refusal({lp_with(" c: x!=4")}, ":4: '!=' is not a relation");
  expect_refusal({lp_with(" c: y = 1 -> x <= 4")}, ":4: an indicator needs a binary column");
  expect_refusal({lp_with(" c: x + inf >= 4")}, "infinite constant");
}

TEST(LpDialects, DoubtfulNamesAreNamed) {
  for (const std::string name : {"x/y", "z/2", "x–y", "x²", "abs(x)", "y;", "y)"})
    expect_warning({lp_with(" c: x + " + name + " <= 4")}, ":4: '" + name + "' is read as the name");
  expect_warning(
      {lp_with(" c: x <= 4", "Bounds\n Y <= 1\n")},
      ":6: 'Y' is declared, but occurs in neither the objective nor a row; the nearest name is 'y'");
  expect_warning({lp_with(" c: x <= 4", "General\n x,z\n")}, "'x,z' is declared");
}

TEST(LpDialects, NamesFromToolsRaiseNoDoubt) {
  const std::string names = " c: f[a->b] + f[1,2] + g(1_2) + t#1 + Paris–Lyon + km/h + r_(1,_'a') <= 4";
  EXPECT_EQ(warnings_of([&] { EXPECT_EQ(problem_of({lp_with(names)}).core.column_count(), 9); }), "");
}

TEST(LpDialects, ListsMayHaveCommasAndColumnsNamedLikeSections) {
  using List = std::vector<std::string>;
  EXPECT_EQ(integer_columns(lp_with(" c: x <= 4", "General\n x, y;\n")), (List{"x", "y"}));
  const std::string row = " c: x + bin + end <= 4";
  EXPECT_EQ(integer_columns(lp_with(row, "General\n bin\n x\n end\n")), (List{"x", "bin", "end"}));
  EXPECT_EQ(integer_columns(lp_with(row, "gen\n x\nbin\n y\n")), (List{"x", "y!"}));
  EXPECT_EQ(integer_columns(lp_with(row, "gen\nbin\n y\n")), (List{"y!"}));
  const std::string unindented = lp_with(row, "Generals\nbin\nend\nx\n");  // as PuLP writes it
  EXPECT_EQ(integer_columns(unindented), (List{"x", "bin", "end"}));
  expect_warning({unindented}, "'bin' is read as the column");
}

TEST(MpsDialects, PulpsCommentSetsTheSenseAndOthersAreDoubted) {
  const std::string model = kSmallModel;
  EXPECT_TRUE(problem_of({"*SENSE:Maximize\n" + model}).leader_maximises);
  EXPECT_FALSE(problem_of({"*SENSE:Minimize\n" + model}).leader_maximises);
  EXPECT_FALSE(problem_of({"*SENSE:Maximize\nOBJSENSE\n MIN\n" + model}).leader_maximises);
  expect_warning({"* Max problem is converted into Min one\n" + model}, "t.mps:1: the comment");
  expect_warning({"* Non-zeros:  7\n" + model}, "GLPK's MPS files lose the sense");
  expect_warning({edited(model, " L top", " N other\n L top")}, "t.mps:4: the objective is 'obj'");
}

TEST(MpsDialects, HeadersMayBeIndentedOrEndInColons) {
  const Problem plain = problem_of({kSmallModel});
  for (const std::string& text :
       {edited(kSmallModel, "NAME small\nROWS", " NAME small\n OBJSENSE MIN\n ROWS"),
        edited(kSmallModel, "NAME", "NAME:"), edited(kSmallModel, " E flow", "LAZYCONS\n E flow 1")}) {
    expect_same_core(problem_of({text}), plain);
  }
}

TEST(SmpsDialects, PyspScipAndMpiSppyAreRead) {
  const std::string time =
      "TIME\nPERIODS EXPLICIT\n a\n b\nROWS\n top a\n need b\n flow b\n"
      "COLS\n x a\n y b\n z b\nENDATA\n";
  const std::string stoch = " STOCH s\n SCENARIOS DISCRETE REPLACE\n SC s ROOT 1 b -5.0\n y U 3\nENDATA\n";
  EXPECT_EQ(Stage(problem_of({kSmallModel, "", time, stoch})).columns()[0], (Column{0, 3, 3}));
  expect_warning({edited(kSmallModel, "UP U y 7", "LO U y 1"), "", time, stoch}, "is read as its upper one");
  expect_warning({edited(kSmallModel, "UP U y 7", "LO U y 1"), "", time, edited(stoch, " y U", " y' U")},
                 "is read as its upper one");
  expect_refusal({kSmallModel, "", time, edited(stoch, "1 b", "0 .5")}, "t.sto:3: expected SC");
  expect_warning({kSmallModel, "", time, "STOCH\nBLOCKS DISCRETE\nENDATA\n"},
                 "the core is the only scenario");
}

TEST(SmpsDialects, OnlyARescalingThatMattersIsTold) {
  const auto with_sum = [](const std::string& second) {
    return Texts{kSmallModel, "", kSmallTime, "INDEP\n B need 1 0.5\n B need 2 " + second + "\nENDATA\n"};
  };
  EXPECT_EQ(warnings_of([&] { problem_of(with_sum("0.500000002")); }), "");
  expect_warning(with_sum("0.4999"), "sum to 0.9999, and are rescaled");
}

TEST(Solutions, ColumnsMayBearTheKeywordsOfTheSolLayout) {
  Problem problem = problem_of({kSmallModel});
  problem.column_names = {"=obj=", "=infeas=", "z"};
  const Claim claim = parse_solution({"s.sol", "=obj= 7\n=obj= 1\n=infeas= 2\n"}, problem);
  EXPECT_EQ(claim.objective, 7);
  EXPECT_EQ(claim.leader, (std::vector<double>{1, 2, 0}));
}

TEST(Xml, HoldsNoCharacterThatItForbids) {
  EXPECT_EQ(xml_text("a\uFFFFb\uFFFE\x01"), "a\uFFFDb\uFFFD ");
}

TEST(ModelSize, IsCheckedBeforeReading) {
  const TextFile mps{"t.mps", kSmallModel};
  const TextFile tall{"t.lp", lp_with(" c: 1 <= x <= 4\n d: y <= 1\n x + y >= 1", "Bounds\n x <= 9\n")};
  const TextFile wide{"t.lp", lp_with(" c: x + y + z <= 4")};
  EXPECT_NO_THROW(check_model_size(mps, FileKind::Mps, 3));
  EXPECT_NO_THROW(check_model_size(tall, FileKind::Lp, 3));
  EXPECT_NO_THROW(check_model_size(wide, FileKind::Lp, 3));
  expect_input_error([&] { check_model_size(mps, FileKind::Mps, 2); },
                     "t.mps:6: the model is over the limit");
  expect_input_error([&] { check_model_size(tall, FileKind::Lp, 2); }, "limit of 2 rows");
  expect_input_error([&] { check_model_size(wide, FileKind::Lp, 2); }, "limit of 2 columns");
}

}  // namespace
}  // namespace twostage::testing
