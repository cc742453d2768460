"""Columns that describe a survey's people, and comparing by them."""

import io

import pandas as pd
import pytest

from pairwise_core import PairwiseError, analyze_file, analyze_group, read_file, report_file

PEOPLE = [("Ann", "North", 5), ("Bo", "South", 0.5), ("Cy", "North", 3), ("Di", "South", 0.25)]
PEOPLE += [("Ed", "", 1), ("Flo", "north ", 4)]
PAIRS = [("Oak", "Elm"), ("Oak", "Ash"), ("Elm", "Ash")]
TITLES = ",".join(f"{a} vs {b}" for a, b in PAIRS)


def table(header, rows):
    return "\n".join([header, *rows]).encode()


WIDE = table(f"Name,Region,{TITLES}", (f"{n},{r},{x},{x},1" for n, r, x in PEOPLE))
FORMS = {
    "wide": WIDE,
    "nameless, and last": table(
        f"Timestamp,{TITLES},Region",
        (f"2026-01-0{at} 10:00,{x},{x},1,{r}" for at, (_, r, x) in enumerate(PEOPLE, 1)),
    ),
    "long, said once": table(
        "member,Region,a,b,value",
        (
            f"{n},{'' if at else r},{a},{b},{1 if at == 2 else x}"
            for n, r, x in PEOPLE
            for at, (a, b) in enumerate(PAIRS)
        ),
    ),
    "best-worst": table(
        "Name,Region,Best,Worst,BO_Oak,BO_Elm,BO_Ash,OW_Oak,OW_Elm,OW_Ash",
        (
            f"{n},{r}," + ("Oak,Ash,1,2,4,4,2,1" if x > 1 else "Elm,Oak,4,1,2,1,4,2")
            for n, r, x in PEOPLE
        ),
    ),
    "hierarchy": table(
        "Name,Region,Cost vs Shade,Oak vs Elm wrt Cost,Oak vs Elm wrt Shade",
        (f"{n},{r},2,{x},{x}" for n, r, x in PEOPLE),
    ),
}


def sizes_and_winners(result):
    return [(x.name, x.members, x.ranking[0].label == "Oak") for x in result.subgroups.groups]


EXPECTED = [("North", 3, True), ("South", 2, False)]


@pytest.mark.parametrize("form", FORMS)
def test_a_column_is_kept_and_compared_by(form):
    file = FORMS[form]
    reading = read_file(file)
    assert all("Region" not in each.message for each in reading.warnings)
    assert read_file(file, recipe=reading.recipe).body == reading.body
    for given in (file, reading, reading.body):
        assert sizes_and_winners(report_file(given, compare_by="Region").result) == EXPECTED


def test_a_frames_column():
    frame = pd.read_csv(io.BytesIO(WIDE))
    assert sizes_and_winners(analyze_group(frame, compare_by="Region")) == EXPECTED


def test_a_heading_is_found_in_any_case_and_beside_a_recipes_range():
    questions = [{"column": x, "a": a, "b": b} for x, (a, b) in zip("CDE", PAIRS, strict=True)]
    wide = {"layout": "wide", "range": "C2:E", "questions": questions}
    named = wide | {"attributes": {"area": "B"}}
    for own, by in ((wide, "region"), (named, "area")):
        result = analyze_file(WIDE, recipe={"tables": [own]}, compare_by=by)
        assert sizes_and_winners(result) == EXPECTED
    with pytest.raises(PairwiseError, match="Choose from 'Region'"):
        analyze_file(WIDE, compare_by="Age")


def test_what_is_each_persons_own_or_varies_within_a_person_is_not_kept():
    rows = (
        f"{n},{n}@example.org,{at % 2},{a},{b},2"
        for n, *_ in PEOPLE
        for at, (a, b) in enumerate(PAIRS)
    )
    file = table("member,Email,Page,a,b,value", rows)
    assert not any("attributes" in each for each in read_file(file).body["members"])
    assert [x.name for x in analyze_file(file, compare_by="Page").subgroups.groups] == ["0, 1"]


def test_a_kept_recipe_notices_that_the_column_has_changed():
    with pytest.raises(PairwiseError) as caught:
        read_file(WIDE.replace(b"Region", b"Job"), recipe=read_file(WIDE).recipe)
    assert caught.value.code == "recipe_mismatch"


def test_two_columns_of_one_heading_are_not_chosen_from():
    file = table(f"Region,Region,{TITLES}", (f"{r},{x > 2},{x},{x},1" for _, r, x in PEOPLE))
    with pytest.raises(PairwiseError, match="A and B are all headed 'Region'"):
        analyze_file(file, compare_by="Region")


def test_a_heading_holds_only_for_the_table_below_it():
    jobs = (f"{n}2,{'cook' if at < 3 else 'vet'},{x},{x},1" for at, (n, _, x) in enumerate(PEOPLE))
    file = WIDE + b"\n\n" + table(f"Name,Job,{TITLES}", jobs)
    assert sizes_and_winners(analyze_file(file, compare_by="Region")) == EXPECTED
    titled = b"Region,Europe\n\n" + WIDE
    assert sizes_and_winners(analyze_file(titled, compare_by="region")) == EXPECTED


def test_a_heading_is_found_far_above_a_lists_later_table():
    rows = [f"{n}{at},{r},Oak,Elm,{x}" for at in range(7) for n, r, x in PEOPLE]
    long = {"layout": "long", "columns": {"member": "A", "a": "C", "b": "D", "value": "E"}}
    recipe = {"tables": [long | {"range": "A2:E37"}, long | {"range": "A38:E"}]}
    result = analyze_file(table("who,Region,a,b,value", rows), recipe=recipe, compare_by="Region")
    assert sizes_and_winners(result) == [("North", 21, True), ("South", 14, False)]


def test_the_column_of_the_pairs_describes_nobody():
    answers = ",".join(str(x) for *_, x in PEOPLE)
    file = table("Region,N1,S1,N2,S2,N3,N4", (f"{a} vs {b},{answers}" for a, b in PAIRS))
    with pytest.raises(PairwiseError, match="No member has the attribute"):
        analyze_file(file, compare_by="Region")


def test_a_persons_values_are_gathered_from_all_their_tables():
    rows = ["Ann,North,Oak,Elm,2", "Bo,,Oak,Elm,2", "Cy,South,Oak,Elm,2", "Di,#N/A,Oak,Elm,2"]
    rows += ["Bo,SOUTH,Oak,Ash,2", "Ann,South,Oak,Ash,2", "Cy,north,Oak,Ash,2"]
    columns = {"member": "A", "a": "C", "b": "D", "value": "E"}
    long = {"layout": "long", "columns": columns, "attributes": {"Region": "B"}}
    recipe = {"tables": [long | {"range": "A2:E5"}, long | {"range": "A6:E"}]}
    members = read_file(table("who,Region,a,b,value", rows), recipe=recipe).body["members"]
    regions = [each["attributes"]["Region"] for each in members]
    assert regions == ["North, South", "South", "North, South", ""]


@pytest.mark.parametrize("answers", [(3, 0.2), ("3 - Elm", "5 - Ash"), ("Strongly", "Equal")])
def test_an_overlooked_question_is_not_taken_for_an_attribute_in_silence(answers):
    rows = (f"{n},{x},{x},{answers[x > 1]}" for n, _, x in PEOPLE)
    reading = read_file(table("Name,Oak vs Elm,Oak vs Ash,Q3", rows))
    assert any("D1 ('Q3')" in each.message for each in reading.warnings)
