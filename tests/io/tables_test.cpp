#include "io/tables/cell_number.h"
#include "model/stage.h"
#include "texts.h"

namespace twostage::testing {
namespace {

Problem with_table(const std::string& text, const std::string& patterns = "x",
                   const std::string& model = kSmallModel) {
  return enumerated(parse_instance(
      {.model = TextFile{"t.mps", model}, .stoch = TextFile{"t.csv", text}, .first_stage = patterns}));
}

std::vector<double> needs(const std::string& text) {
  const Problem problem = with_table(text);
  std::vector<double> sides(problem.scenario_count());
  for (int s = 0; s < problem.scenario_count(); ++s) sides[s] = Stage(problem, s).all_rows()[0].lower;
  return sides;
}

void expect_table_refusal(const std::string& text, const std::string& words) {
  expect_input_error([&] { with_table(text); }, words);
}

TEST(Tables, SayTheSameAsAStochFile) {
  const Problem listed = problem_of({kSmallModel, "", kSmallTime,
                                     "SCENARIOS\n SC a ROOT 0.25 two\n B need 8\n x need 4\n y obj 1\n"
                                     " SC b ROOT 0.75 two\n LO U z 1\n UP U y 2\nENDATA\n"});
  const Problem tabled = with_table(
      "Scenario,PROBABILITY,need,need:x,obj : y,z:lower,y:Upper\n"
      "a,25%,8,4,1,,\nb,3/4,,,,1,2\n");
  expect_same_core(tabled, listed);
  for (int s = 0; s < 2; ++s) {
    EXPECT_EQ(tabled.scenarios[s].name, listed.scenarios[s].name);
    EXPECT_EQ(tabled.scenarios[s].probability, listed.scenarios[s].probability);
    EXPECT_EQ(tabled.scenarios[s].changes, listed.scenarios[s].changes);
  }
}

TEST(Tables, ComeAsSpreadsheetsSaveThem) {
  for (const char* text :
       {"need\n1500\n2.5\n", "need\r1500\r2,5", "sep=;\nneed;\n1.500;\n2,5;\n",
        "Max need, by case;;\n;;\n;scenario;need\n;\"a;\"\"b\"\"\nc\";1 500\n\n;d;2,50\n;;\n",
        "need\tprobability\n1,500\t50\n2.5\t50\n", "\"\",\"need\"\n\"1\",\"$1,500.00\"\n\"2\", 250%\n",
        "need,flow\n\"1,500\",0.5\n2.500,1\n"}) {
    EXPECT_EQ(needs(text), (std::vector<double>{1500, 2.5})) << text;
  }
}

TEST(Tables, NumbersAreReadAsShown) {
  EXPECT_EQ(table::read_number("(1,234.5)").with_point, -1234.5);
  EXPECT_EQ(table::read_number("−1'234,5 €").with_comma, -1234.5);
  EXPECT_EQ(table::read_number("1,1E+02").with_comma, 110);
  EXPECT_EQ(table::read_number("8.2 %").with_point, 0.082);
  EXPECT_TRUE(std::isnan(table::read_number("0,250").with_point));
  for (const char* cell :
       {"-", "%", "--1", "1 2", "1.2.2024", "12,34,5", "#N/A", "NaN", "1-2", "(3", "5 kg"}) {
    const auto [with_point, with_comma] = table::read_number(cell);
    EXPECT_TRUE(std::isnan(with_point) && std::isnan(with_comma)) << cell;
  }
}

TEST(Tables, RefuseWithCellAndCause) {
  expect_table_refusal("need;flow\n1;2\n3;1,500\n",
                       "t.csv:3: '1,500' in cell B3, under 'flow', could be 1.5 or 1500");
  expect_table_refusal("need;flow\n0,5;2.5\n3;1.500\n", "'1.500' in cell B3");
  expect_table_refusal("title\nneed,flwo\n1,2\n",
                       "t.csv:2: the heading 'flwo' names no row of the model; the nearest name is 'flow'");
  expect_table_refusal("need:X\n1\n", "no column 'X'; the nearest name is 'x'");
  expect_table_refusal("y\n1\n", "COLUMN:upper");
  expect_table_refusal("x:need\n1\n", "ROW:COLUMN");
  expect_table_refusal("need,need\n1,2\n", "'need' is given twice");
  expect_table_refusal("need,flow\n1,2,5\n", "t.csv:2: '5' in cell C2 has no heading");
  expect_table_refusal("need\n#REF!\n", "t.csv:2: '#REF!' in cell A2, under 'need', is not a number");
  expect_table_refusal("scenario,need\n\"a,1\nb,2\n", "t.csv:2: a cell opens a quote");
  expect_table_refusal("scenario,need\na,1\na,2\n", "t.csv:3: the scenario 'a' is listed twice");
  expect_table_refusal("probability,need\n0.5,1\n,2\n", "t.csv:3: this row has no probability");
  expect_table_refusal("probability,need\n0.5,1\n0.4,2\n", "sum to 0.9");
  expect_table_refusal("need\n", "no scenarios");
}

TEST(Tables, RowsThatMayBeNoScenariosAreDoubted) {
  for (const char* last : {"Total,3", "Source: a survey,", "cut short"})
    EXPECT_NE(warnings_of([&] { with_table(std::string("scenario,need\na,1\n") + last); }).find("t.csv:3"),
              std::string::npos);
}

TEST(FirstStage, PatternsPickColumnsAndRowsFollow) {
  const std::string model =
      "min\n s + b[1,2] + b[2,2] + o1 + o2\nst\n late: s + o2 >= 1\n d[1,2]: o1 <= 3\n"
      " early: b[1,2] + o1 >= 1\nend";
  Problem problem;
  EXPECT_EQ(warnings_of([&] { problem = with_table("d[1,2],late\n2,2\n", "b[*,2], *1", model); }), "");
  EXPECT_EQ(problem.column_names, (std::vector<std::string>{"b[1,2]", "b[2,2]", "o1", "s", "o2"}));
  EXPECT_EQ(problem.row_names, (std::vector<std::string>{"early", "late", "d[1,2]"}));
  EXPECT_EQ(problem.first_follower_row(), 1);
  expect_input_error([&] { with_table("late\n2\n", "s,O1*", model); }, "no column matches 'O1*'");
}

}  // namespace
}  // namespace twostage::testing
