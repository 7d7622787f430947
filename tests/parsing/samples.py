"""Tagged sentences and small grammars, written for these tests."""

from bsnlp.parsing import HybridParser
from bsnlp.text import Feats, Sentence, Token, read_conllu

_VALUES = {
    "Case": "Nom Gen Dat Acc Ins Loc",
    "Number": "Sing Plur",
    "Gender": "Masc Fem Neut",
    "VerbForm": "Fin Inf Part Conv",
    "Variant": "Short",
}
_FEATURE = {value: name for name, values in _VALUES.items() for value in values.split()}


def token(word):
    """A token from ``form/UPOS.Value.Value`` or ``form/lemma/UPOS...``; a bare word is punctuation."""
    if "/" not in word:
        return Token(word, lemma=word, upos="PUNCT", kind="punct")
    form, *lemma, tag = word.split("/")
    upos, *values = tag.split(".")
    feats = Feats({_FEATURE[value]: value for value in values})
    return Token(form, lemma=lemma[0] if lemma else form, upos=upos, feats=feats)


def tagged(text):
    tokens = [token(word) for word in text.split()]
    return Sentence(tokens, " ".join(token.text for token in tokens))


def parser_of(folder, rules, lang="ru", **params):
    path = folder / "test.rules"
    path.write_text(rules, encoding="utf-8")
    return HybridParser(lang, grammar=path, **params)


def heads(parse, style="ud"):
    return [link.head for link in parse.links(style)]


def outline(element):
    """A hybrid tree in brief: a word stands for its V, and ``Isol:,`` for a junction."""
    name = element.get("W") if element.tag == "V" else element.tag
    if element.tag in ("Isol", "Sepr", "Conn"):
        name += ":" + element.get("W")
    return f"{name}({' '.join(map(outline, element))})" if len(element) else name


def assert_is_tree(parse):
    links = [token.head for token in parse.tokens]
    assert links.count(0) == min(len(links), 1)
    for word in range(1, len(links) + 1):
        seen = set()
        while word:
            assert word not in seen
            seen.add(word)
            word = links[word - 1]
    assert all(token.deprel and (token.deprel == "root") == (token.head == 0) for token in parse.tokens)


def treebank(copies=1):
    """Croatian clauses whose objects are `iobj`, as no rule would call them first."""
    people = ["Ana", "Iva", "Maja", "Petra"]
    actions = [("čita", "knjigu"), ("piše", "pjesmu"), ("kuha", "juhu")]
    blocks = [
        f"1\t{name}\t{name}\tPROPN\t_\tCase=Nom|Gender=Fem|Number=Sing\t2\tnsubj\t_\t_\n"
        f"2\t{verb}\t{verb}ti\tVERB\t_\tNumber=Sing|Person=3|VerbForm=Fin\t0\troot\t_\t_\n"
        f"3\t{noun}\t{noun[:-1]}a\tNOUN\t_\tCase=Acc|Gender=Fem|Number=Sing\t2\tiobj\t_\t_\n"
        "4\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_\n\n"
        for name in people
        for verb, noun in actions
    ]
    return list(read_conllu("".join(blocks * copies)))
