// Followers in their own files, products and shadow prices.
#include "io/results/follower_parts.h"
#include "io/write_problem.h"
#include "model/prices.h"
#include "model/stage.h"
#include "texts.h"

namespace twostage::testing {
namespace {

constexpr const char* kProducer =
    "max\n profit: - sold + 2 ONE_VAR_CONSTANT + [ 2 price(1) * sold ] / 2\nst\n cap: bid <= 9\nbounds\n "
    "price(1) <= 40\nend";
constexpr const char* kMarket =
    "min\n cost: 7 rival + 3 bid + 5 ONE_VAR_CONSTANT + [ 2 sold * bid ] / 2\nst\n c_e_balance(1)_: sold + "
    "rival = 4\n"
    " cap: sold + ONE_VAR_CONSTANT <= 4\nbounds\n sold <= 6\nend";
constexpr const char* kBuyer = "max\n cost: 5 bought\nst\n cap: bought - bid <= 0\nend";

Problem with_followers(const std::string& leader, const std::vector<std::string>& followers,
                       ReadOptions options = {"bid"}, const std::string& table = "") {
  ProblemTexts texts{.model = TextFile{"producer.lp", leader}, .options = std::move(options)};
  for (const std::string& text : followers)
    texts.followers.push_back({texts.followers.empty() ? "market.lp" : "buyer.lp", text});
  if (!table.empty()) texts.stoch = {"t.csv", table};
  return enumerated(parse_instance(texts));
}

const ReadOptions kWithPrice{.first_stage = "bid", .shadow_prices = {"price[*]=balance[*]"}};

TEST(Followers, ColumnsMatchByNameAndConstantsAreNoColumns) {
  const Problem problem = with_followers(kProducer, {kMarket, kBuyer}, kWithPrice);
  EXPECT_EQ(problem.column_names, (std::vector<std::string>{"bid", "sold", "price(1)", "rival", "bought"}));
  EXPECT_EQ(problem.row_names,
            (std::vector<std::string>{"producer.cap", "c_e_balance(1)_", "market.cap", "buyer.cap"}));
  EXPECT_EQ(problem.core.rows[2], (Row{{{1, 1}}, -kInfinity, 3}));
  EXPECT_EQ(problem.core.columns[1], (Column{0, 6, 1}));
  EXPECT_EQ(problem.follower_cost, (std::vector<double>{0, 0, 7, -5}));
  EXPECT_EQ(problem.user_objective(0), 2);
  EXPECT_EQ(problem.prices->leader_products, (std::vector<Product>{{1, 2, -1}}));
  EXPECT_EQ(problem.prices->follower_products, (std::vector<Product>{{0, 1, 1}}));
  const auto [column, row, factor] = problem.prices->shadow_prices.at(0);
  EXPECT_EQ(std::tuple(column, row, factor), std::tuple(2, 1, 1.0));

  const std::vector<FollowerPart> parts = follower_parts(problem, {{2}, {{{3, 7, 1, 2}}}});
  EXPECT_EQ(std::pair(parts.at(0).name, parts[0].objective),
            std::pair(std::string("market"), 7.0 + 6 + 5 + 6));
  EXPECT_EQ(std::pair(parts.at(1).name, parts[1].objective), std::pair(std::string("buyer"), 10.0));
}

TEST(Followers, AShadowPriceThatOnlyADefaultKeepsPositiveIsNamed) {
  const auto warnings = [](const std::string& producer) {
    return warnings_of([&] { with_followers(producer, {kMarket}, kWithPrice); });
  };
  EXPECT_NE(warnings(kProducer).find("'price(1)' has no stated lower bound"), std::string::npos);
  EXPECT_EQ(warnings(edited(kProducer, "price(1) <= 40", "0 <= price(1) <= 40")), "");
}

TEST(Followers, ATableNamesTheirRowsCostsAndParameters) {
  const std::string buyer = edited(kBuyer, "5 bought", "5 bought - [ 2 tax * bought ] / 2");
  const std::string market = edited(kMarket, "= 4", "- tax = 4");
  const Problem problem = with_followers(kProducer, {market, buyer}, kWithPrice,
                                         "buyer.cap,market.cost:rival,tax\n1,8,1\n2,9,3\n");
  const Stage stage(problem, 1);
  EXPECT_EQ(stage.follower_cost(), (std::vector<double>{0, 0, 9, -2}));
  EXPECT_EQ(stage.all_rows()[0].lower, 7);
  EXPECT_EQ(stage.all_rows()[2].upper, 2);
  expect_input_error(
      [] {
        with_followers(kProducer, {kMarket, kBuyer}, {"bid"}, "cap\n1\n");
      },
      "could be 'producer.cap' or 'buyer.cap'");
}

TEST(Followers, WhatDoesNotFitIsRefusedByName) {
  const auto refused = [](const std::string& leader, const std::vector<std::string>& followers,
                          const ReadOptions& options, const std::string& words) {
    expect_input_error([&] { with_followers(leader, followers, options); }, words);
  };
  refused(kProducer, {kMarket, edited(kBuyer, "- bid", "- rival")}, {"bid"},
          "'market' and 'buyer' share the column 'rival'");
  refused(edited(kProducer, "bounds", "bounds\n sold <= 5"), {kMarket}, {"bid"},
          "producer.lp: the column 'sold' has the upper bound 5 here, but not in market.lp");
  refused(kProducer, {edited(kMarket, "end", "general\n bid\nend")}, {"bid"},
          "market.lp: the column 'bid' is integer here");
  refused(kProducer, {kMarket}, {},
          "market.lp:2: the section Minimize holds the product of 'sold' and 'bid', which are both decided");
  refused(kProducer, {edited(kMarket, "end", "general\n rival\nend")}, kWithPrice,
          "only an LP has shadow prices");
  refused(kProducer, {kMarket}, {.first_stage = "bid", .shadow_prices = {"price[*]=balanse[*]"}},
          "no row 'balanse[1]' for the column 'price(1)'; the nearest");
  refused(kProducer, {kMarket}, {.first_stage = "bid", .shadow_prices = {"bid=balance[1]"}},
          "'bid' stands in a follower's model");
  refused(kProducer, {kMarket}, {.first_stage = "bid", .shadow_prices = {"price[1]=producer.cap"}},
          "no row of a follower");
  // A default is no demand: the leader's file is silent on this lower bound.
  EXPECT_EQ(
      with_followers(kProducer, {edited(kMarket, "sold <= 6", "-1 <= sold <= 6")}).core.columns[2].lower, -1);
}

TEST(Products, EveryFormatStatesThreeXY) {
  const auto lp = [](const std::string& product) { return "min\n x + y " + product + "\nst\nend"; };
  const auto mps = [](const std::string& section) {
    return "NAME\nROWS\n N o\nCOLUMNS\n x o 1\n y o 1\n" + section + "\nENDATA\n";
  };
  for (const std::string& model :
       {lp("+ [ 6 x * y ] / 2"), lp("+ [\n+6 y * x\n]/2"), lp("- [ -2 x*y - 4 y*x]/ 2"), lp("+ 3 x * y"),
        lp("+ [ 0 x ^ 2 + 3 x * y ]"), mps("QUADOBJ\n y x 3"), mps("QSECTION o\n x y 3"),
        mps("QMATRIX\n x y 3\n y x 3"), mps("QCMATRIX o\n x y 1.5\n y x 1.5")}) {
    EXPECT_EQ(problem_of({model}).prices->leader_products, (std::vector<Product>{{0, 1, 3}})) << model;
  }
  expect_refusal({mps("QUADOBJ\n x x 2")}, "t.mps:8: the section QUADOBJ holds the square of 'x'");
  expect_refusal({mps("QUADOBJ\n x y 3\n y x 3")}, "t.mps:9: QUADOBJ lists the product of 'y' and 'x' twice");
  expect_refusal({mps("QMATRIX\n x y 3")}, "t.mps:8: QMATRIX lists each product both ways");
  expect_refusal({lp("+ [ x * y * x ]")}, "only two factors");
}

TEST(Products, ConvertWritesFilesThatNeedNoFlags) {
  const Problem problem = with_followers(kProducer, {edited(kMarket, "min", "max"), kBuyer}, kWithPrice,
                                         "market.cost:rival\n8\n9\n");
  const std::vector<ProblemFile> files = problem_files(problem, "out.mps");
  ASSERT_EQ(files.size(), 3);
  const Problem again = problem_of({files[0].content, files[1].content, "", files[2].content});
  expect_same_core(again, problem);
  EXPECT_EQ(again.prices->leader_products, problem.prices->leader_products);
  EXPECT_EQ(again.prices->follower_products, problem.prices->follower_products);
  EXPECT_EQ(again.prices->shadow_prices.at(0).factor, -1);
  EXPECT_EQ(Stage(again, 1).follower_cost(), Stage(problem, 1).follower_cost());
}

}  // namespace
}  // namespace twostage::testing
