"""`bsnlp-faq`: serve, search, train and evaluate."""

from bsnlp.cli import common
from bsnlp.cli.faq import evaluate, search, serve, train

app = common.new_app("Answer questions from a FAQ in any of 14 Baltic and Slavic languages.")
for command in (serve.serve, search.search, train.train, evaluate.evaluate):
    app.command()(command)
