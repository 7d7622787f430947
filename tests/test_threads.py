import pytest
from threadpoolctl import ThreadpoolController

from bsnlp import threads
from bsnlp.parsing import HybridParser
from bsnlp.parsing.ranking.network import Pass
from bsnlp.threads import one_blas_thread


def blas_threads():
    return {library["num_threads"] for library in threads._controller().select(user_api="blas").info()}


@pytest.fixture(autouse=True)
def two_threads():
    with ThreadpoolController().limit(limits=2, user_api="blas"):
        if blas_threads() != {2}:
            pytest.skip("this NumPy's BLAS takes no thread limit")
        yield


def test_the_last_to_leave_restores_the_setting():
    first, second = one_blas_thread(), one_blas_thread()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    during = blas_threads()
    second.__exit__(None, None, None)
    assert (during, blas_threads()) == ({1}, {2})


def test_an_error_restores_the_setting():
    with pytest.raises(KeyError), one_blas_thread():
        raise KeyError
    assert blas_threads() == {2}


def test_the_parser_learns_and_predicts_on_one_thread(monkeypatch):
    seen, forward = [], Pass.forward
    monkeypatch.setattr(Pass, "forward", lambda self: seen.append(blas_threads()) or forward(self))
    [parse] = HybridParser.pretrained("hr").predict(["Soba je bila čista."])
    HybridParser("hr", epochs=1, network_size=4).fit([parse.tokens])
    assert len(seen) >= 2
    assert set().union(*seen) == {1}
    assert blas_threads() == {2}
