from xml.etree.ElementTree import fromstring

import pytest

import bsnlp
from bsnlp.parsing import HybridParser
from bsnlp.text import format_conllu, read_conllu
from tests.parsing.samples import treebank

TEXT = "Мяч лежит на песке. Дети спят.\nДверь и окно открыты.\n"


@pytest.fixture
def parse(run):
    return lambda *args, stdin=TEXT: run("bsnlp", "parse", "--lang", "ru", *args, stdin=stdin)


def heads(conllu):
    return [[token.head for token in sentence] for sentence in read_conllu(conllu)]


def test_text_becomes_conllu_in_the_detected_language(run):
    status, out, err = run("bsnlp", "parse", stdin=TEXT)
    assert (status, "Russian" in err) == (0, True)
    assert heads(out) == [[2, 0, 4, 2, 2], [2, 0, 2], [4, 3, 1, 0, 4]]
    assert [sentence.comments["sent_id"] for sentence in read_conllu(out)] == ["1-1", "1-2", "2-1"]


def test_the_style_of_the_paper_with_rule_names(parse):
    out = parse("--style", "paper", "--show-rules", "--rules-only").out
    assert heads(out)[0] == [2, 0, 2, 3, None]
    assert "Role=Sepr|Rule=CoordNoun" in out


def test_brackets_xml_and_svg(parse, tmp_path):
    assert parse("-f", "brackets").out.splitlines()[1] == "(S (S (NOUN Дети) (VERB спят)) (PUNCT .))"
    assert [sentence.get("Id") for sentence in fromstring(parse("-f", "xml").out)] == ["1-1", "1-2", "2-1"]
    assert parse("-o", tmp_path / "trees.svg", "--style", "constituents").status == 0
    picture = fromstring((tmp_path / "trees.svg").read_bytes())
    heights = [int(inner.get("height")) for inner in picture.findall("{*}g/{*}svg")]
    assert (len(heights), sum(heights)) == (3, int(picture.get("height")))


def test_kinds_of_input(parse, tmp_path):
    assert list(map(len, heads(parse("--input", "sentences").out))) == [8, 5]
    assert list(map(len, heads(parse("--input", "words").out))) == [6, 4]
    first = parse().out
    (tmp_path / "in.conllu").write_text(first.replace("\tмяч\t", "\tшар\t"), encoding="utf-8")
    assert parse(tmp_path / "in.conllu").out == first.replace("\tмяч\t", "\tшар\t")


def test_nbest_parses_carry_rank_and_weight(parse):
    sentences = list(read_conllu(parse("--nbest", 2, stdin="Я вижу дом у реки").out))
    assert [sentence.comments["sent_id"] for sentence in sentences] == ["1-1.1", "1-1.2"]
    assert float(sentences[0].comments["weight"]) <= float(sentences[1].comments["weight"])


def test_a_grammar_and_a_model_of_ones_own(parse, run, tmp_path):
    rules, model = tmp_path / "mine.rules", tmp_path / "mine.bsnlp"
    rules.write_text("Mine { T: [Noun] [Verb]; Main: 2; L: 2=>Control(nsubj)=>1; }")
    assert "Rule=Mine" in parse("--grammar", rules, "--rules-only", "--show-rules").out
    bsnlp.save(HybridParser("ru", grammar=rules), model)
    assert "Rule=Mine" in run("bsnlp", "parse", "--model", model, "--show-rules", stdin=TEXT).out
    assert "for Russian" in run("bsnlp", "parse", "--model", model, "--lang", "hr", stdin=TEXT).err


def test_training_and_evaluation(run, tmp_path):
    trees, model = tmp_path / "trees.txt", tmp_path / "hr.bsnlp"
    trees.write_text("".join(map(format_conllu, treebank())), encoding="utf-8")
    assert run("bsnlp", "parse", trees, "--lang", "hr", "--evaluate").out == "uas\t100.00\nlas\t66.67\n"
    assert "12 trees" in run("bsnlp", "parse", trees, "--lang", "hr", "--train", "-o", model).err
    assert run("bsnlp", "parse", trees, "--model", model, "--evaluate").out.startswith("uas\t100.00")


def test_a_faulty_grammar_leaves_the_output_alone(parse, tmp_path):
    (tmp_path / "bad.rules").write_text("\nR { T: [Nuon]; }")
    (tmp_path / "out.conllu").write_text("kept")
    status, _, err = parse("--grammar", tmp_path / "bad.rules", "-o", tmp_path / "out.conllu")
    assert status != 0
    assert "bad.rules, line 2: Nuon" in err
    assert (tmp_path / "out.conllu").read_text() == "kept"


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["-f", "pdf"], "--format one of"),
        (["-f", "xml", "--style", "paper"], "Leave out --style"),
        (["--input", "pdf"], "--input one of"),
        (["--train"], "Name it with --output"),
        (["--nbest", "0"], "from 1 to 20"),
        (["--input", "conllu"], "line 1"),
    ],
)
def test_bad_options_name_the_remedy(parse, args, message):
    status, out, err = parse(*args)
    assert (status != 0, out) == (True, "")
    assert message in err


def test_a_picture_has_a_limit(parse):
    assert "200 trees at most" in parse("-f", "svg", "--rules-only", stdin="Да\n" * 201).err
