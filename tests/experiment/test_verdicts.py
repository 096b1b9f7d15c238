"""What the tests of fit say in words, above all when they are weak or misled."""

import numpy as np
import pytest

import lofnb as lof

LINE = lof.polynomial(k=2)
RELATIVE = lof.polynomial(k=2, scatter=lambda x: 1 + x)
NOISE = np.random.default_rng(0).normal(size=60)
TRIPLES = np.repeat(np.arange(6), 3)
MANY = np.repeat(np.arange(6), 10)
COUNTS = np.round(27.2 * TRIPLES)
TESTS = [lof.f_test, lof.partial_sum_test, lof.adaptive_test]
pytestmark = pytest.mark.filterwarnings("error")


def says(result, words):
    """Whether the words are printed and displayed. Either both hold or neither."""
    texts = [str(result), repr(result), result._repr_markdown_()]
    (answer,) = {words in " ".join(text.split()) for text in texts}
    return answer


@pytest.mark.parametrize("test", TESTS)
def test_the_verdict_is_put_in_words(test):
    fitting = test(TRIPLES, TRIPLES + NOISE[:18], LINE, rng=0)
    bent = test(TRIPLES, TRIPLES**2 + NOISE[:18], LINE, rng=0)
    assert says(fitting, "does not reject the model at the 5% level")
    assert says(fitting, f"p-value {fitting.pvalue:.4f}")
    assert says(bent, "rejects the model at the 5% level")
    assert not says(fitting, "Caution")
    assert not says(bent, "Caution")


def test_a_shape_in_noise_is_not_offered_as_a_finding():
    assert says(lof.AdaptiveTest(0.4, "bump", 2, (1, 3)), "may well be noise")
    assert not says(lof.AdaptiveTest(0.01, "bump", 2, (1, 3)), "noise")


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize(
    "x, weak",
    [
        (np.r_[0:11, 3, 7], True),
        (lof.chebyshev_design(2, 0.5).runs(60), True),
        (np.r_[0:6, 0:3], False),
        (TRIPLES, False),
    ],
)
def test_the_f_test_says_that_it_is_weak_on_single_runs(x, weak, permute):
    result = lof.f_test(x, x + NOISE[: x.size], LINE, permute, rng=0)
    assert result.pvalue > 0.05
    assert says(result, "F test is weak") == weak
    assert says(result, "adaptive test") == weak


@pytest.mark.parametrize("permute", [False, True])
def test_a_weak_test_casts_no_doubt_on_a_rejection(permute):
    x = np.r_[[-1] * 5, np.linspace(-1, 1, 10), [1] * 5]  # As in notebook 00.
    y = 1 + x + 0.9 * (1 - x**2) + 0.12 * NOISE[:20]
    result = lof.f_test(x, y, LINE, permute, rng=0)
    assert result.pvalue < 0.01 and result.cautions == ()


def test_each_caution_is_a_paragraph_of_its_own():
    x = np.r_[0:7, 3]
    result = lof.f_test(x, NOISE[:8], LINE, permute=True, rng=0)
    for text in (str(result), repr(result), result._repr_markdown_()):
        first_words = [paragraph.split()[0] for paragraph in text.split("\n\n")]
        assert first_words[:4] == ["The", "Caution:", "Caution:", "The"]


def test_without_pure_error_the_advice_is_to_measure_and_not_to_test_the_means():
    with pytest.raises(ValueError, match="zero pure error.*afresh") as caught:
        lof.f_test(TRIPLES, COUNTS, LINE)
    assert "partial_sum_test" not in str(caught.value)


def test_without_replicates_only_what_can_be_done_is_advised():
    with pytest.raises(ValueError, match=r"repeat the levels\.$"):
        lof.f_test([0, 1, 2], [0, 1, 4], LINE)
    x, y = [0, 1, 2, 3], [0, 1, 4.01, 9]
    with pytest.raises(ValueError, match="one degree more.*may miss a plain misfit"):
        lof.f_test(x, y, LINE)
    assert lof.fit(x, y, lof.polynomial(k=3)).confidence_intervals()[-1, 0] > 0


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("test", TESTS[1:])
@pytest.mark.parametrize(
    "y, model",
    [
        (np.round(27.2 * MANY), LINE),
        (1e-100 * np.round(27.2 * MANY), RELATIVE),
        (np.round(27.2 * MANY) * (1 + 4e-16 * NOISE), LINE),
    ],
)
def test_rounding_is_named_where_it_rejects_a_true_line(y, model, test, permute):
    with pytest.warns(UserWarning, match="agree exactly.*rounding") as caught:
        result = test(MANY, y, model, rng=0, simulations=99, permute=permute)
    assert caught[0].filename == __file__
    assert result.pvalue <= 0.05 and says(result, "may reject a true model")


@pytest.mark.parametrize("test", TESTS)
def test_one_reading_that_differs_does_not_hide_the_rounding(test):
    y = np.round(27.2 * MANY) + (np.arange(60) == 20)
    with pytest.warns(UserWarning, match="agree exactly"):
        assert says(test(MANY, y, LINE, rng=0), "may reject a true model")


@pytest.mark.parametrize("test", [lof.f_test, lof.adaptive_test])
def test_copies_are_suspected_where_the_residuals_are_many_steps(test):
    x = np.tile(np.arange(9), 2)
    y = np.tile(NOISE[:9].round(2), 2)  # Pasted twice, but for one fresh run.
    y[0] += 0.3
    with pytest.warns(UserWarning, match="agree exactly.*copies"):
        assert not says(test(x, y, LINE, rng=0), "ounding")


def test_a_plain_misfit_on_a_steady_instrument_is_rejected_without_doubt():
    x = np.repeat(np.arange(1, 9), 2)
    result = lof.f_test(x, x**2 + (np.arange(16) == 15), LINE)
    assert result.pvalue < 1e-6 and result.cautions == ()


def test_agreeing_replicates_cast_no_doubt_on_a_pass():
    rng = np.random.default_rng(0)
    x = np.repeat(np.arange(6), 2)
    data = np.round(rng.normal(27.2 * x, 0.5, (300, 12)))
    with pytest.warns(UserWarning, match="agree exactly"):
        results = [lof.f_test(x, y, LINE) for y in data if (y[::2] != y[1::2]).any()]
    warned = [result.pvalue for result in results if result.cautions]
    assert warned and max(warned) <= 0.05


@pytest.mark.parametrize("step, offset", [(1, 0), (0.02, 1000), (2.5e-9, 0), (50, 7)])
def test_rounding_misleads_on_single_runs_too(step, offset):
    x = np.arange(40)
    y = offset + step * np.round(27.03 * x)
    with pytest.warns(UserWarning, match=f"steps of {step:g},"):
        result = lof.adaptive_test(x, y, LINE, rng=0, simulations=199)
    assert says(result, "Rounding alone")


@pytest.mark.parametrize("test", TESTS)
def test_rounding_that_is_finer_than_the_errors_draws_no_caution(test):
    x = np.repeat(np.arange(6), 10)
    y = np.round(x**2 + 2 * NOISE)
    assert test(x, y, LINE, rng=0, simulations=99).cautions == ()
