from tests.cluster import local_cluster

COMMANDS = [
    "bsnlp tokenize --mode dictionary",
    "bsnlp tag",
    "bsnlp parse",
    "bsnlp sentiment predict",
    "bsnlp aspects -o -",
    "bsnlp keyphrases extract --rows",
    "bsnlp-faq search --sample",
]


def test_every_batch_command_gives_the_same_on_a_cluster(run, tmp_path):
    with local_cluster(tmp_path) as address:
        for line in COMMANDS:
            # Over one batch, or no worker would be used.
            texts = "Dobra pizza\nDostava\n" * (520 if "sentiment" in line else 130)
            alone = run(*line.split(), "--lang", "hr", stdin=texts)
            shared = run(*line.split(), "--lang", "hr", "--scheduler", address, stdin=texts)
            assert shared[:2] == (0, alone.out), line
