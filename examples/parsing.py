"""Parse a sentence into three trees, then change a parse by adding a rule. Writes parsing.svg."""

import tempfile
from pathlib import Path

from bsnlp.parsing import HybridParser

parser = HybridParser.pretrained("ru")
[parse] = parser.predict(["Новые дверь и окно открываются тихо, если их смазать."])
print(parse.to_conllu(rules=True))
print(parse.to_brackets(), end="\n\n")
print(parse.to_xml(), end="\n\n")
Path("parsing.svg").write_text(parse.to_svg(), encoding="utf-8")

# The wall, or the painting, may be in the corridor. A rule with a negative weight settles it.
RULES = """
include ru;

words Surfaces = "стена" "пол" "потолок";

SurfaceInRoom {
  T: [Noun] [Noun];
  C: PH1.NormalForm in Surfaces && !PH1.HasPrep && PH2.HasPrep && PH2.Case == Loc;
  Main: 1; L: 1=>Control(nmod)=>2;
  W: -500;
}
""".lstrip()
sentence = "Мы покрасили стену в коридоре."
with tempfile.TemporaryDirectory() as folder:
    grammar = Path(folder, "surfaces.rules")
    grammar.write_text(RULES, encoding="utf-8")
    for candidate in parser, HybridParser.pretrained("ru", grammar=grammar):
        [parse] = candidate.predict([sentence])
        link = parse.links()[4]
        print(f"коридоре depends on {parse.tokens[link.head - 1].text}: {link.relation}, by {link.rule}")
