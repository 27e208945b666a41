import numba

from app.solving.compile_notice import noting_compilation


def test_the_log_says_once_that_code_is_being_compiled_and_nothing_once_it_is_ready(caplog):
    first, second = numba.njit(lambda: 1), numba.njit(lambda: 2)
    for lines in (1, 0):
        caplog.clear()
        with noting_compilation():
            assert first() + second() == 3
        assert [record.message[:20] for record in caplog.records] == ["Compiling the search"] * lines
