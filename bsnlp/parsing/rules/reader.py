"""Reading the statements of grammar files."""

import re
import unicodedata
from pathlib import Path

from bsnlp.errors import InputError
from bsnlp.io.text import open_text
from bsnlp.lang import LANGUAGES, language
from bsnlp.parsing.rules.scanner import Scanner
from bsnlp.parsing.rules.syntax import Expr, GrammarSyntax, Junction, LinkSyntax, Macro, Place, RuleSyntax
from bsnlp.parsing.rules.values import BUILT_IN, DOMAINS, LINK_TYPES, NUMBER, ROLES, TYPE_OF_RELATION

SHIPPED = Path(__file__).parent.parent / "grammars"
MAX_CHARACTERS = 1_000_000
MAX_FILES = 40
_JUNCTION = re.compile(r"<([^\n][^>\n]*)>")
_SECTION_START = re.compile(r"\w+\s*:")
_SECTIONS = ("T", "C", "Main", "L", "J", "A", "W")


def grammar_of(lang: str) -> Path:
    return language(lang).path("grammar.rules")


def read_grammar(path: Path, lang: str) -> GrammarSyntax:
    """Read the prelude, then `path` with all that it includes."""
    grammar = GrammarSyntax()
    for file in SHIPPED / "prelude.rules", path:
        _Reader(grammar, file, lang, ()).read()
    return grammar


def _text_of(path: Path, lang: str) -> str:
    lines, size = [], 0
    with open_text(path, lang=lang) as source:
        for line in source:
            size += len(line)
            if size > MAX_CHARACTERS:
                raise InputError(f"{path} has over {MAX_CHARACTERS:,} characters. Is it a grammar?")
            lines.append(line.rstrip("\r\n"))
    return unicodedata.normalize("NFC", "\n".join(lines))


class _Reader:
    def __init__(self, grammar: GrammarSyntax, path: Path, lang: str, parents: tuple[Path, ...]) -> None:
        self.grammar, self.path, self.lang = grammar, path, lang
        self.text = Scanner(_text_of(path, lang), str(path))
        self.parents = (*parents, path.resolve())
        self.rule_names: set[str] = set()
        grammar.files.append(path.resolve())

    def read(self) -> None:
        statements = {
            "include": self.include,
            "words": self.words,
            "property": self.property,
            "class": self.definition,
            "define": self.definition,
            "action": self.action,
            "drop": self.drop,
        }
        while self.text.symbol:
            place, word = self.text.place, self.text.name("a rule or a declaration")
            if word in statements:
                statements[word](place)
            elif word in ("word", "fallback"):
                self.rule(self.text.name("the name of a rule"), place, word)
            else:
                self.rule(word, place, "")

    def include(self, place: Place) -> None:
        if self.text.symbol == '"':
            path = self.path.parent / self.text.string()
        else:
            name = self.text.name("a language code, core, or a file name in quotes")
            path = grammar_of(name) if name in LANGUAGES else SHIPPED / f"{name}.rules"
            if name not in (known := [*(file.stem for file in SHIPPED.glob("*.rules")), *LANGUAGES]):
                raise place.unknown(name, "a shipped grammar (put your own file in quotes)", sorted(known))
        self.text.need(";")
        try:
            exists = path.is_file()
        except OSError:
            exists = False
        if not exists:
            raise place.fault(f"there is no file {str(path)[:200]!r} to include.")
        if path.resolve() in self.parents:
            raise place.fault(f"{path.name} would include itself. Remove this line.")
        if path.resolve() not in self.grammar.files:
            if len(self.grammar.files) >= MAX_FILES:
                raise place.fault(f"a grammar may have {MAX_FILES} files at most. Join some.")
            _Reader(self.grammar, path, self.lang, self.parents).read()

    def words(self, place: Place) -> None:
        lists, name = self.grammar.words, self.text.name()
        entries: set[str] = set()
        if self.text.take("+="):
            if name not in lists:
                raise place.unknown(name, "a word list", lists)
            entries |= lists[name]
        else:
            self.text.need("=")
        while self.text.symbol == '"':
            entries.add(self.text.string())
        self.text.need(";")
        lists[name] = frozenset(entries)

    def property(self, place: Place) -> None:
        name = self.text.name()
        domain = self.text.name("a feature") if self.text.take(":") else NUMBER
        if domain != NUMBER and domain not in DOMAINS:
            raise place.unknown(domain, "a feature", DOMAINS)
        if name in BUILT_IN or name in DOMAINS:
            raise place.fault(f"{name} is built in. Choose another name.")
        self.text.need(";")
        self.grammar.properties[name] = domain

    def signature(self) -> tuple[str, tuple[str, ...]]:
        name, parameters = self.text.name(), []
        if self.text.take("("):
            parameters.append(self.text.name())
            while self.text.take(","):
                parameters.append(self.text.name())
            self.text.need(")")
        return name, tuple(parameters)

    def definition(self, place: Place) -> None:
        name, parameters = self.signature()
        self.text.need("=")
        self.grammar.definitions[name] = Macro(parameters, (self.text.expression(),))
        self.text.need(";")

    def action(self, place: Place) -> None:
        name, parameters = self.signature()
        self.text.need("{")
        self.grammar.actions[name] = Macro(parameters, self.assignments())
        self.text.need("}")

    def drop(self, place: Place) -> None:
        name, grammar = self.text.name("the name of a rule"), self.grammar
        if not (grammar.rules.pop(name, None) or grammar.word_rules.pop(name, None)):
            raise place.unknown(name, "a rule", [*grammar.rules, *grammar.word_rules])
        self.text.need(";")

    def rule(self, name: str, place: Place, kind: str) -> None:
        if name in self.rule_names:
            raise place.fault(f"this file already has a rule {name}. Rename one of them.")
        self.rule_names.add(name)
        rule = RuleSyntax(name, place, fallback=kind == "fallback")
        remaining = ["C", "A"] if kind == "word" else list(_SECTIONS)
        self.text.need("{")
        while not self.text.take("}"):
            section = self.text.symbol
            if section not in remaining:
                raise self.text.expected(f"'}}' or a section that {name} lacks ({', '.join(remaining)})")
            remaining.remove(section)
            self.text.take(section)
            self.text.need(":")
            self.section(rule, section)
        (self.grammar.word_rules if kind == "word" else self.grammar.rules)[name] = rule

    def section(self, rule: RuleSyntax, section: str) -> None:
        text = self.text
        if section == "A":
            rule.actions = self.assignments()
        elif section in ("L", "J"):
            read_item = self.link if section == "L" else self.role
            read_item(rule)
            while text.symbol[:1].isdigit():
                read_item(rule)
        else:
            if section == "T":
                self.template(rule)
            elif section == "Main":
                rule.main = text.number()
            elif section == "C":
                rule.condition = text.expression()
            else:
                rule.weight = text.expression()
            text.need(";")

    def template(self, rule: RuleSyntax) -> None:
        text = self.text
        while text.symbol == "[" or text.symbol.startswith("<"):
            place = text.place
            if text.take("["):
                rule.template.append(text.expression())
                text.need("]")
            else:
                choices = text.match(_JUNCTION, "a junction such as <,>")[1].split()
                rule.template.append(Junction(tuple(choices), text.take("?"), place))

    def link(self, rule: RuleSyntax) -> None:
        text = self.text
        place, head = text.place, text.number()
        text.need("=>")
        link_type = text.name("a link type")
        relations: list[str] = []
        if link_type not in (types := (*LINK_TYPES[:-1], "Any")):
            raise place.unknown(link_type, "a link type", types)
        if text.take("("):
            while not relations or text.take("|"):
                relations.append(text.name("a UD relation"))
                if relations[-1] not in TYPE_OF_RELATION:
                    raise place.unknown(relations[-1], "a UD relation", TYPE_OF_RELATION)
            text.need(")")
        text.need("=>")
        rule.links.append(LinkSyntax(head, link_type, tuple(relations), text.number(), place))
        text.need(";")

    def role(self, rule: RuleSyntax) -> None:
        place, junction = self.text.place, self.text.number()
        self.text.need("<=")
        role = self.text.name("a role")
        if role not in ROLES:
            raise place.unknown(role, "a role", ROLES)
        rule.roles[junction] = role
        self.text.need(";")

    def assignments(self) -> tuple[Expr, ...]:
        text, actions = self.text, []
        while text.symbol != "}" and not text.sees(_SECTION_START):
            action = text.expression()
            if action.op != "call":
                text.need("=")
                action = Expr("=", action.place, (action, text.expression()))
            actions.append(action)
            text.need(";")
        return tuple(actions)
