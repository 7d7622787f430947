"""The rule language: what it can say, and how it reports a fault."""

import contextlib
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bsnlp import LANGUAGES, InputError
from bsnlp.lang import language
from bsnlp.parsing import HybridParser
from bsnlp.parsing.rules.compiler import load_grammar
from bsnlp.parsing.rules.reader import SHIPPED, grammar_of, read_grammar
from tests.parsing.samples import assert_is_tree, heads, parser_of, tagged
from tests.parsing.test_paper import SAMPLE_RULES

PAIR = tagged("( Новый/новый/ADJ.Nom.Sing ёж/NOUN.Nom.Masc 5/NUM")


def rule(condition="true", more=""):
    return f"R {{ T: [FullAdj] [Noun]; C: {condition}; Main: 2; L: 2=>Agreement=>1; {more} }}"


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("PH1.Case == Gen | Nom", True),
        ("PH1.Gender == PH2.Gender", False),
        ("PH1.Gender ~ PH2.Gender", True),
        ("PH1.Gender == None && PH2.Gender != None", True),
        ("PH1.Case ~ Acc", False),
        ('PH1.Form == "новый" && PH1.IsCapitalized && !PH2.IsCapitalized', True),
        ("PH2.NormalForm in Animals", True),
        ('PH1.NormalForm in Animals | "старый"', False),
        ("PH1.Form == PH2.Form", False),
        ('PH1.Prev.Form == "(" && PH1.Prev.Prev.Type == Edge && PH2.Next.IsDigits', True),
        ("PH1.Start == 1 && PH2.End == 3 && PH2.Position - PH1.Position == PH1.Length", True),
        ("2 + 3 * 4 - 1 == 13 && 1 < 2 && 2 <= 2 && 3 > 2 && !(2 >= 3) && -1 < 0", True),
        ("false || true && false", False),
        ("(PH1.Gender ? PH1.Gender : PH2.Gender) == Masc", True),
        ("Text(PH1, PH2) in Animals", True),
        ("Is(PH2.Next, Num) && !Is(PH1, ComNoun)", True),
        ("999999 * 999999 * 999999 > 0", True),
    ],
)
def test_conditions(tmp_path, condition, holds):
    declarations = 'words Animals = "еж"; words Animals += "новый ёж"; define Is(A, K) = A.Type == K;'
    [parse] = parser_of(tmp_path, rule(condition) + declarations).predict([PAIR])
    assert (parse.links()[1].rule == "R") == holds


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\n\nR { T: [Nuon]; }", 3, "Nuon is not a value of Type. Did you mean Noun"),
        ("R {\n T: [Noun] [Noun]\n Main: 1; }", 2, "expected ';' but found 'Main'"),
        ("R { T: [Noun] [Noun];\n", 1, "the end of the file"),
        ("R { T: [Noun] [Noun]; Main: 3; }", 1, "Main with a number from 1 to 2"),
        ("R { T: [Noun] [Noun]; Main: 1; }", 1, "no links lead"),
        ("R { T: [Noun] [Noun] [Noun]; Main: 1; L: 2=>Coord=>3; 3=>Coord=>2; }", 1, "no links lead"),
        ("R { T: [Noun] [Noun]; Main: 1;\n L: 2=>Coord=>1; }", 2, "main one"),
        ("R { T: [Noun] [Noun]; Main: 1; L: 1=>Cord=>2; }", 1, "Did you mean Coord"),
        ("R { T: [Noun] [Noun]; Main: 1; L: 1=>Coord(cnj)=>2; }", 1, "Did you mean conj"),
        ("R { T: <,>; }", 1, "needs a section T with a phrase"),
        ("R { T: " + "[Noun]" * 9 + "; }", 1, "more than 8"),
        (rule(more="J: 1<=Sepr;"), 1, "junction 1"),
        (rule(more="C: true;"), 1, "a section that R lacks"),
        (rule(more="A: PH1.Case = Nom;"), 1, "only the new phrase"),
        (rule(more="A: PH.Form = PH1.Form;"), 1, "cannot be changed"),
        (rule("PH3.Case"), 1, "PH3 is not a phrase here"),
        (rule("PH1.Csae"), 1, "Did you mean Case"),
        (rule("PH1.Case == PH2.Number"), 1, "a Case is needed here, not a Number"),
        (rule("CaseAgree(PH1)"), 1, "takes 2 arguments, not 1"),
        (rule("PH1.Form in Nothing"), 1, "not a word list"),
        (rule("PH1._leaf"), 1, "expected a property"),
        (rule('__import__("os").system("true")'), 1, "expected a property, value or number"),
        (rule("(" * 5000 + "1" + ")" * 5000), 1, "nested more than"),
        (rule("!" * 5000 + "1"), 1, "nested more than"),
        (rule("PH1" + ".Next" * 5000), 1, "nested more than"),
        (rule("9" * 5000), 1, "six digits"),
        ("define F(A) = F(A);\n" + rule("F(PH1)"), 1, "nested too deeply"),
        ("action F(A) { F(A); }\n" + rule(more="A: F(PH);"), 1, "nested too deeply"),
        ("define D(A) = A + A + A + A;" + rule("D(" * 15 + "1" + ")" * 15), 1, "too large"),
        ("R { T: [Noun]; A: PH.Case = Nom; }", 1, r"unary cycle \(Noun -> Noun\)"),
        ("R { T: [Noun] <,>?; }", 1, "unary cycle"),
        ("R { T: [Noun]; A: PH.Type = Adv; } Q { T: [Adv]; A: PH.Type = Noun; }", 1, "unary cycle"),
        (rule() + "\n" + rule(), 2, "already has a rule R"),
        ('\ninclude "test.rules";', 2, "include itself"),
        ('include "absent.rules";', 1, "no file"),
        ('include "a\0b";', 1, "no file|binary"),
        ("include cor;", 1, "Did you mean core"),
        ("include ru;\ndrop SubjectVreb;", 2, "Did you mean SubjectVerb"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_names_file_line_and_cause(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        parser_of(tmp_path, text).predict([])
    assert f"test.rules, line {line}: " in str(error.value) or "binary" in str(error.value)


def test_files_that_are_no_grammar(tmp_path):
    with pytest.raises(InputError, match="has no rules"):
        parser_of(tmp_path, "// nothing").predict([])
    for path in tmp_path, tmp_path / "absent", 3:
        with pytest.raises(InputError, match="no grammar file"):
            HybridParser("ru", grammar=path).predict([])


def test_a_long_condition_is_not_a_deep_one(tmp_path):
    [parse] = parser_of(tmp_path, rule(" && ".join(["PH1.Case"] * 3000))).predict([PAIR])
    assert parse.links()[1].rule == "R"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_grammar_as_windows_saves_it(tmp_path, encoding):
    text = "// прилагательное перед существительным\r\n" + rule('PH1.Form == "новый"')
    (tmp_path / "mine.txt").write_bytes(text.encode(encoding))
    assert HybridParser("ru", grammar=tmp_path / "mine.txt").predict([PAIR])[0].links()[1].rule == "R"


def test_an_edit_to_an_included_file_takes_effect_at_once(tmp_path):
    text = tagged("вижу/VERB.Fin дом/NOUN.Acc у/ADP реки/NOUN.Gen")
    (tmp_path / "more.rules").write_text("")
    parser = parser_of(tmp_path, 'include ru; include "more.rules";')
    assert heads(parser.predict([text])[0])[3] == 1
    (tmp_path / "more.rules").write_text('words NounPreps += "у";')
    assert heads(parser.predict([text])[0])[3] == 2
    (tmp_path / "more.rules").write_text('words NounPreps += "у"; drop NounPrepPhrase;')
    assert heads(parser.predict([text])[0])[3] == 1


_PIECES = re.findall(
    r'"[^"]*"|\w+|\S', SAMPLE_RULES + (SHIPPED / "prelude.rules").read_text(encoding="utf-8")
)
_SPLIT = re.findall(r'"[^"]*"|<,>|\w+|[=<>!&]+|\S', SAMPLE_RULES)


@given(
    st.lists(
        st.tuples(st.integers(0, len(_SPLIT) - 1), st.sampled_from(_PIECES) | st.text(max_size=2)), max_size=3
    )
)
@example([])
def test_a_damaged_grammar_is_refused_or_runs(tmp_path_factory, edits):
    pieces = list(_SPLIT)
    for position, piece in edits:
        pieces[position] = piece
    with contextlib.suppress(InputError):
        [parse] = parser_of(tmp_path_factory.getbasetemp(), " ".join(pieces)).predict([PAIR])
        assert_is_tree(parse)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_shipped_word_lists_are_in_the_letters_of_their_language(lang):
    assert len({variant.name for variant in load_grammar(lang).variants}) >= 90
    lists = read_grammar(grammar_of(lang), lang).words
    letters = {letter for words in lists.values() for word in words for letter in word if letter.isalpha()}
    assert letters <= set(language(lang).letters)
