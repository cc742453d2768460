"""Files of wins and losses."""

import io
import json

import openpyxl
import pytest
from pytest import approx

from pairwise_core import (
    LimitError,
    Limits,
    PairwiseError,
    analyze_file,
    analyze_request,
    analyze_wins,
    read_file,
    read_judgments,
    report_file,
)
from tests.contests import named_pairs
from tests.matrices import DATA
from tests.workbooks import saved

# Tea takes 3 points to 1 from Milk, and Milk 2 to 1 from Soda. A chain keeps each pair's odds.
WEIGHTS = approx({"Tea": 6 / 9, "Milk": 2 / 9, "Soda": 1 / 9})
GAMES = [
    ("Tea", "Milk", 0),
    ("Milk", "Tea", 1),
    ("Tea", "Milk", 2),
    ("Milk", "Tea", 2),
    ("Soda", "Milk", 1),
    ("Soda", "Milk", 0),
    ("Milk", "Soda", 0),
]
DECIDED = "Tea,Milk\n" * 3 + "Milk,Tea\nMilk,Soda\nMilk,Soda\nSoda,Milk\n"
SQUARE = ",Tea,Milk,Soda\nTea,-,3,0\nMilk,1,-,2\nSoda,0,1,-"


def games(header, *outcomes):
    """`outcomes` are the cells for a win of the first, of the second, and for a tie."""
    return "\n".join([header, *(f"{a},{b},{outcomes[x].format(a=a, b=b)}" for a, b, x in GAMES)])


def doubts_of(result):
    return [warning for warning in result.warnings if warning.level == "doubt"]


def refusal(text, **options):
    with pytest.raises(PairwiseError) as raised:
        analyze_file(text.encode(), **options)
    return raised.value


LISTS = [
    "winner,loser\n" + DECIDED,
    "Spring cup\n\nWinner,Loser\n" + DECIDED.replace("Soda,Milk", "\nsoda , Milk"),
    "round,WTeam,LTeam\n" + "".join(f"{at + 1},{x}\n" for at, x in enumerate(DECIDED.split())),
    "loser_name,score,winner_name\n"
    + "".join("{1},6-1 7-5,{0}\n".format(*x.split(",")) for x in DECIDED.split()),
    "winner,loser,count\nTea,Milk,3\nMilk,Tea,1\nMilk,Soda,2\nSoda,Milk,1",
    "winner,loser,draw\nTea,Milk,\nTea,Milk,no\nTea,Milk,yes\nTea,Milk,TRUE\n"
    "Milk,Soda,0\nSoda,Milk,1\nSoda,Milk,1",
    games("a,b,winner", "{a}", "{b}", "tie"),
    games("Gastgeber,Gast,Winner", "{a}", "{b}", "Draw"),
    games("model_a,model_b,winner", "model_a", "model_b", "tie (bothbad)"),
    games("left,right,choice", "Left", "Right", "equal"),
    games("Player 1,Player 2,Winner", "1", "2", "X"),
    games("HomeTeam,AwayTeam,Result", "H", "A", "D"),
    games("away,home,winner", "A", "H", "D"),
    games("model_a,model_b,winner_model_a,winner_model_b,winner_tie", "1,0,0", "0,1,0", "0,0,1"),
    games("home_team,away_team,away_score,home_score", "0,2", "10,9", "1,1"),
    games("team,opponent,goals_against,goals_for", "0,2", "3,1", "0,0"),
    games("a,b,a_score,b_score", "2.5,-1", "0,1", "7,7"),
    "a;b;wins;losses;ties\nTea;Milk;2;;2\nSoda;Milk;1;2;",
    games("white,black,white_rating,black_rating,result", "1,2,1-0", "2,1,0-1", "1,2,1/2-1/2"),
    games("White,Black,Result", "1-0", "0-1", "½-½"),
    games("team,opponent,result", "W", "Loss", "D"),
    games("HomeTeam,AwayTeam,FTHG,FTAG,FTR", "2,1,H", "0,1,A", "1,1,D"),
    games("a,b,win,equal,loss", "1,0,0", "0,0,1", "0,1,0"),
    "a,b,a_wins\n" + DECIDED.replace("\n", ",1\n").replace("Soda,Milk,1", "Milk,Soda,0"),
    "player_1,player_2,player_2_won\n" + DECIDED.replace("\n", ",False\n"),
    "item1,item2,votes2,votes1\nTea,Milk,1000,3000\nSoda,Milk,1,0.5",
]


@pytest.mark.parametrize("text", LISTS, ids=lambda text: text.partition("\n")[0])
def test_a_list_is_read_unaided(text):
    reading = read_file(text.encode())
    assert (reading.kind, doubts_of(reading)) == ("wins", [])
    assert analyze_request(reading.route, reading.body).weights == WEIGHTS
    assert analyze_file(text.encode(), recipe=reading.recipe).weights == WEIGHTS
    assert analyze_file(json.dumps(reading.body).encode()).weights == WEIGHTS


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        SQUARE.replace("-", "0"),
        ",Tea,Milk,Soda,Wins\nSoda,,1,,1\nTea,,3,,3\nMilk,1,,2,3",
        ",Tea,Milk,Soda,Remarks\nTea,0,3,0,seen\nMilk,1,0,2,seen\nSoda,0,1,0,seen",
        ",Tea,Milk,Soda\nTea,x,1½,\nMilk,½,x,1\nSoda,,1/2,x",
    ],
)
def test_a_square_of_counts_asks_only_which_way_it_runs(text):
    result = analyze_file(text.encode())
    (doubt,) = doubts_of(result)
    assert result.weights == WEIGHTS
    turned, as_read = (analyze_file(text.encode(), **choice.options) for choice in doubt.choices)
    assert turned.weights == approx({"Tea": 1 / 10, "Milk": 3 / 10, "Soda": 6 / 10})
    assert (as_read.weights, doubts_of(as_read)) == (WEIGHTS, [])
    assert doubts_of(analyze_file(text.encode(), kind="wins")) == []


@pytest.mark.parametrize(
    ("text", "records"),
    [
        (SQUARE + "\nJuice,1,0,2", {"Juice": (3, 0), "Soda": (1, 4)}),
        (
            ",Milk,Rum,Soda,Tea\nMilk,0,4,2,1\nSoda,1,0,0,0\nTea,3,1,0,0",
            {"Rum": (0, 5), "Tea": (4, 1)},
        ),
        (
            ",Milk,Rum,Soda,Tea\nAle,0,0,2,0\nMilk,0,4,2,1\nSoda,1,0,0,0\nTea,3,1,0,0",
            {"Ale": (2, 0)},
        ),
    ],
)
def test_an_item_may_lack_its_row_or_its_column(text, records):
    result = analyze_file(text.encode(), kind="wins")
    assert {x.label: (x.wins, x.losses) for x in result.ranking}.items() >= records.items()
    (doubt,) = doubts_of(result)
    assert analyze_file(text.encode(), **doubt.choices[0].options).weights == WEIGHTS


@pytest.mark.parametrize(
    "text",
    [
        "winner,loser,margin\nTea,Milk,3\nMilk,Soda,2",
        "a,b,winner,by\nTea,Milk,Tea,3\nSoda,Milk,Milk,2",
        ",Tea,Milk,Soda\nTea,0,3,6\nMilk,0,0,2\nSoda,0,0,0",
    ],
)
def test_what_could_be_either_stays_ratios_and_asks(text):
    result = analyze_file(text.encode())
    doubt = doubts_of(result)[0]
    assert (result.weights, doubt.code) == (WEIGHTS, "may_be_wins")
    assert read_file(text.encode(), **doubt.choices[0].options).kind == "wins"
    assert "may_be_wins" not in [x.code for x in read_file(text.encode(), kind="matrix").warnings]


def test_a_strength_beside_the_winner_is_a_ratio():
    result = analyze_file(b"winner,loser,strength\nTea,Milk,3\nMilk,Soda,2")
    assert result.weights == WEIGHTS
    assert "may_be_wins" not in [warning.code for warning in result.warnings]


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("names", [("1", "2"), ("model 1", "model 2"), ("Li, A", "Wu, B")])
def test_two_columns_are_parted_by_their_separator(mark, names):
    first, second = (f'"{name}"' if mark in name else name for name in names)
    rows = [("winner", "loser"), (first, second), (first, second), (second, first)]
    result = analyze_file("\n".join(map(mark.join, rows)).encode())
    assert result.weights == approx({names[0]: 2 / 3, names[1]: 1 / 3})


def test_codes_for_the_winner_are_asked_about():
    text = games("a,b,winner", "1", "0", "0.5")
    error = refusal(text)
    (right,) = (x for x in error.choices if x.label == "0: b won; 0.5: a tie; 1: a won")
    assert analyze_file(text.encode(), **right.options).weights == WEIGHTS


def test_items_called_a_and_b_are_not_taken_for_sides():
    by_name = b"x,y,winner\nB,A,A\nB,A,A\nA,B,B\nC,B,B\nB,C,C"
    assert analyze_file(by_name).weights == approx({"A": 0.5, "B": 0.25, "C": 0.25})
    assert refusal(by_name.decode() + "\nB,C,A\nC,B,C").errors[0].cell == "C7"
    by_side = b"a,b,winner\nB,A,B\nB,A,B\nA,B,B\nC,B,A\nB,C,A"
    assert analyze_file(by_side).weights == approx({"A": 0.5, "B": 0.25, "C": 0.25})


@pytest.mark.parametrize(
    ("text", "code", "cell"),
    [
        (games("a,b,winner", "{a}", "{b}", "tie") + "\nTea,Milk,Soda", "unknown_winner", "C9"),
        ("a,b,a_wins,b_wins\nx,y,3,1\ny,z,-2,1", "invalid_count", "C3"),
        ("a,b,a_wins,b_wins\nx,y,3,1\ny,z,0.4,0.6", "invalid_count", "C3"),
        ('a,b,a_wins,b_wins\nx,y,3,1\ny,z,2,"1,500"', "invalid_count", "D3"),
        ("a,b,a_score,b_score\nx,y,3,0\nx,y,2,0\ny,z,w/o,0", "invalid_value", "C4"),
        (f"winner,loser\nx,y\ny,{'z' * 201}", "invalid_label", "B3"),
        (",x,y,z\nx,,3:1,2:1\ny,1:1,,4:1\nz,5:1,2:1,", "invalid_count", "C2"),
    ],
)
def test_a_faulty_cell_is_named(text, code, cell):
    error = refusal(text, kind="wins")
    assert (error.code, error.errors[0].cell) == (code, cell)


def test_incomplete_rows_are_skipped_aloud():
    unplayed = analyze_file((LISTS[14] + "\nTea,Rum,NA,NA").encode())
    assert (unplayed.weights, unplayed.unranked) == (WEIGHTS, [])
    assert [(x.code, x.level) for x in unplayed.warnings] == [("rows_skipped", "note")]
    for text in (LISTS[0] + "Source: our own\n", LISTS[6] + "\nTea,Milk,"):
        result = analyze_file(text.encode())
        assert (result.weights, doubts_of(result)[0].message[-3:]) == (WEIGHTS, " 9.")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("winner,loser,winner_score,loser_score\nx,y,20,17\ny,x,14,14", "columns_skipped"),
        ("winner,loser,weight\nx,y,20\ny,x,14\nx,y,30", "columns_skipped"),
        ("a,b,a_wins,b_wins,tie,both_bad\nx,y,20,17,3,40", "columns_skipped"),
        ("team,opponent,result\nx,y,W\ny,x,L\nx,y,L\ny,x,W", "may_be_doubled"),
        ("a,b,choice,Question 2\nx,y,x,3\ny,z,y,2", "may_be_wins"),
    ],
)
def test_what_may_change_the_count_is_doubted(text, code):
    assert code in [doubt.code for doubt in doubts_of(analyze_file(text.encode()))]


@pytest.mark.parametrize("rows", [5, 20_000])
def test_an_open_quote_does_not_swallow_rows(rows):
    text = "winner,loser,note\n" + "x,y,fine\n" * rows + 'y,x,"oops\ny,x,fine\ny,x,fine\n'
    assert f"Line {rows + 2:,} has an open quote" in refusal(text).detail
    assert analyze_file(text.replace("oops", 'two\nlines"').encode()).ranking[1].wins == 3


@pytest.mark.parametrize("later", ['"again', '5" nail', '"a, b"', "[12, 3]"])
def test_a_later_quote_does_not_close_an_open_one(later):
    text = f'winner,loser,note\nx,y,ok\nx,y,"oops\ny,x,ok\ny,x,{later}\ny,x,ok'
    assert "Line 3 has an open quote" in refusal(text).detail


def test_the_next_rows_quote_does_not_close_an_open_one():
    text = '"winner","loser","note"\n"x","y","oops\n"y","x","ok"\n"y","x","ok"'
    assert "Line 2 has an open quote" in refusal(text).detail


def test_text_may_follow_a_closed_quote():
    assert analyze_file(b'winner,loser,note\nx,y,"two\nlines, more"\t\nx,y,ok').ranking[0].wins == 2
    assert analyze_file(b'winner,loser,note\nx,y,ok\nx,y,"two\nlines" said Al').ranking[0].wins == 2


def test_namesakes_are_doubted():
    text = b"winner_id,winner_name,loser_id,loser_name\n1,Li,2,Wu\n2,Wu,3,Li\n3,Li,1,Li"
    (doubt,) = doubts_of(analyze_file(text))
    assert analyze_file(text, **doubt.choices[0].options).weights == approx(
        dict.fromkeys("123", 1 / 3)
    )
    assert doubts_of(analyze_file(text.replace(b"3,Li", b"3,Xu"))) == []


def test_a_recipe_chooses_rows_and_turns_scores_round():
    text = b"year,p,q,s,t\n2030,Tea,Soda,1,9\n2031,Tea,Milk,70,72\n,Tea,Milk,70,71\n,Tee,Milk,73,71"
    columns = {"a": "B", "b": "C", "a_score": "D", "b_score": "E"}
    table = {"layout": "long", "range": "A2:E", "columns": columns, "less_is_better": True}
    for rows in ({"where": {"A": "2031"}}, {"skip": [2]}, {"skip": ["soda"]}):
        result = analyze_file(text, recipe={"tables": [table | rows], "names": {"Tee": "Tea"}})
        assert result.weights == approx({"Tea": 2 / 3, "Milk": 1 / 3})
    assert (
        refusal(text.decode(), recipe={"tables": [table | {"member": "Ann"}]}).code
        == "invalid_recipe"
    )


def test_sheets_are_added_up_with_a_doubt():
    rows = [line.split(",") for line in DECIDED.split()]
    header = ["winner", "loser"]
    file = saved(
        {"Spring": [header, *rows[:4]], "Autumn": [header, *rows[4:]], "Notes": [["None"]]}
    )
    result = analyze_file(file)
    assert result.weights == WEIGHTS
    assert [x.code for x in result.warnings] == ["tables_added", "sheets_skipped"]
    only = analyze_file(file, **result.warnings[0].choices[0].options)
    assert only.weights == approx({"Tea": 0.75, "Milk": 0.25})


def test_wins_beside_a_matrix_are_offered():
    matrix = [["", "x", "y"], ["x", 1, 3], ["y", "1/3", 1]]
    file = saved({"Ratios": matrix, "Log": [x.split(",") for x in LISTS[0].split()]})
    result = analyze_file(file)
    assert result.weights == approx({"x": 0.75, "y": 0.25})
    assert analyze_file(file, **doubts_of(result)[0].choices[0].options).weights == WEIGHTS


def test_votes_beside_shares_are_offered():
    file = (DATA / "cases" / "team_votes.xlsx").read_bytes()
    with pytest.raises(PairwiseError) as raised:
        read_file(file)
    result = analyze_file(file, **raised.value.choices[-1].options)
    assert [(x.label, x.wins) for x in result.ranking] == [
        ("Grip", 3),
        ("Reach", 2),
        ("Price", 1),
        ("Mass", 0),
    ]


@pytest.mark.parametrize("text", [LISTS[0], LISTS[-1], SQUARE])
def test_a_route_for_ratios_points_to_wins(text):
    with pytest.raises(PairwiseError, match="/wins/file"):
        read_judgments(text.encode())


def test_a_long_text_is_read_by_its_columns():
    """It has more cells than a sheet may, a short row, and a quoted cell of two lines."""
    rows = named_pairs(30, 9000, 0)
    lines = [f"{loser};{winner}" + ";" * 460 for winner, loser in rows]
    lines[5000] = f'{rows[5000][1]};{rows[5000][0]};"two\nlines"'
    text = "\n".join(["sep=;", "loser;winner" + ";x" * 460, *lines, "item 1"])
    result = analyze_file(text.encode(), diagnostics=False)
    assert result.weights == approx(analyze_wins(rows, diagnostics=False).weights)
    assert result.warnings[0].message.endswith("skipped: 9002.")
    with pytest.raises(LimitError, match="8,000 results"):
        analyze_file(text.encode(), limits=Limits(max_results=8000))


def test_a_report_has_the_ranking_and_keeps_names_as_text():
    text = LISTS[0].replace("Tea", "=<b>Tea") + "x,y\n"
    report = report_file(text.encode())
    html = report.render("html").decode()
    assert "=&lt;b&gt;Tea" in html and "<b>Tea" not in html
    assert "Bradley–Terry model" in html and "cannot be judged" in html
    book = openpyxl.load_workbook(io.BytesIO(report.render("xlsx")))
    (row,) = (x for x in book["Summary"].values if "=<b>Tea" in x)
    assert row[2] == approx(6 / 9)
    assert report.to_frame("unranked").index.tolist() == ["x", "y"]
    assert report.render("svg").count(b"Soda") == 1


@pytest.mark.parametrize(
    "text",
    [
        "a,b,preference\nTea,Milk,3\nMilk,Soda,2",
        "a,b,result\nMilk,Tea,1/3\nMilk,Soda,2",
        "a,b,preference\nTea,Milk,A3\nSoda,Milk,B2",
        "winner,loser,times\nTea,Milk,3\nMilk,Soda,2",
        "a,b,choice,level\nTea,Milk,Tea,3\nSoda,Milk,Milk,2",
        "Nom,a,b,preferred,by\n"
        + "".join(f"{x},Tea,Milk,Tea,3\n{x},Soda,Milk,Milk,2\n" for x in ("Ann", "Bob")),
    ],
)
def test_ratios_under_the_titles_of_wins_stay_ratios(text):
    assert analyze_file(text.encode()).weights == WEIGHTS


def test_a_value_beyond_the_scale_is_a_ratio():
    result = analyze_file(b"winner,loser,value\nTea,Milk,19")
    assert result.weights == approx({"Tea": 0.95, "Milk": 0.05})


def test_a_row_of_answers_is_not_taken_for_a_header():
    text = (
        "name,Cost vs Shade,How much,Cost vs Life,How much,Shade vs Life,How much\n"
        "Ann,Left,3,Right,5,No preference,\nBob,Left,3,Left,5,Right,3\n"
        "Cy,Right,3,Left,2,Left,3\nDi,Left,2,Right,2,Left,3"
    )
    assert [x.name for x in analyze_file(text.encode()).members] == ["Ann", "Bob", "Cy", "Di"]


def test_codes_are_asked_about_where_items_are_numbered():
    text = "a,b,winner\n1,2,1\n2,3,1\n3,2,2\n2,1,1\n3,2,1\n1,2,1"
    result = analyze_file(text.encode(), **refusal(text).choices[0].options)
    assert result.weights == approx({"1": 4 / 7, "2": 2 / 7, "3": 1 / 7})


@pytest.mark.parametrize(
    "text",
    [
        games("team1,team2,toss_winner,winner", "{b},{a}", "{a},{b}", "tie,tie"),
        games(
            "home,away,ht_home_goals,ht_away_goals,home_goals,away_goals",
            "0,1,2,1",
            "1,0,1,2",
            "0,0,1,1",
        ),
    ],
)
def test_the_plainest_title_is_taken_and_its_rival_offered(text):
    result = analyze_file(text.encode())
    (doubt,) = doubts_of(result)
    assert result.weights == WEIGHTS
    rival = analyze_file(text.encode(), **doubt.choices[0].options)
    assert rival.weights == approx({"Tea": 1 / 10, "Milk": 3 / 10, "Soda": 6 / 10})


@pytest.mark.parametrize(
    "text",
    [
        "a,b,a_votes,b_votes,winner\nTea,Milk,30,10,Tea\nSoda,Milk,20,40,Milk",
        games("team1,team2,toss_winner,runs1,runs2", "{b},9,5", "{a},5,9", "{a},7,7"),
        "a,b,a_points,b_points\nTea,Milk,45,15\nSoda,Milk,20,40",
    ],
)
def test_numbers_that_may_say_more_are_offered(text):
    (doubt,) = doubts_of(analyze_file(text.encode()))
    assert analyze_file(text.encode(), **doubt.choices[0].options).weights == WEIGHTS


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (games("a,b,winner,count", "{a},10", "{b},20", "tie,5"), "count"),
        (games("winner,loser,tie", "", "", "x"), "tie"),
        (games("winner,loser,how", "win", "win", "draw"), "how"),
        (games("winner,loser,,winner,loser", *[",{b},{a}"] * 3), "loser"),
    ],
)
def test_counts_and_ties_that_are_left_out_are_doubted(text, title):
    (doubt,) = doubts_of(analyze_file(text.encode()))
    assert doubt.code == "columns_skipped" and f"'{title}'" in doubt.message


def test_strengths_that_can_only_be_read_as_wins_are_doubted():
    text = b"respondent,left,right,left_score,right_score\n" + b"".join(
        b"%s,Tea,Milk,3,1\n%s,Soda,Milk,1,2\n%s,Tea,Soda,6,1\n" % (x, x, x) for x in (b"Al", b"Bo")
    )
    assert [x.code for x in doubts_of(analyze_file(text))] == ["wins_assumed"]
    assert doubts_of(analyze_file(text, kind="wins")) == []


def test_a_code_that_comes_late_is_not_guessed():
    error = refusal("home,away,result\n" + "x,y,H\n" * 600 + "x,y,A")
    assert (error.code, error.errors[0].cell) == ("unknown_winner", "C602")


def test_what_may_be_missing_is_told():
    text = b"winner,loser,count\nx,y,30\ny,x,10\nx,NA,20\ny,x,"
    result = analyze_file(text)
    assert [x.code for x in result.warnings[:2]] == ["may_be_blank", "rows_skipped"]
    recipe = read_file(text).recipe
    recipe["tables"][0]["skip"] = ["NA"]
    assert analyze_file(text, recipe=recipe).weights == approx({"x": 0.75, "y": 0.25})


@pytest.mark.parametrize("times", [1, 400])
def test_markup_in_a_prompt_is_not_the_table(times):
    prompt = '"Say ""hi"":\n```\nx = [1, 2]\n```\n| a | b |\n|--|--|\nThanks"'
    text = "winner,loser,prompt\n" + DECIDED.replace("\n", f",{prompt}\n") * times
    assert analyze_file(text.encode()).weights == WEIGHTS


@pytest.mark.parametrize(
    "text",
    [
        "Tea,Milk,Soda\n0,3,4\n1,0,2\n2,1,0",
        "0,3,4,1\n1,0,2,5\n2,1,0,2\n7,1,2,0",
        ",3,4\n1,,2\n2,1,",
    ],
)
def test_no_part_of_a_square_is_ranked_alone(text):
    assert refusal(text, kind="wins").code == "no_judgments"
