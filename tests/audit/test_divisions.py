"""Weights that need no denominator are right only if nothing may divide them again."""

import pytest

from tests.audit.tools import audited, verdicts

pytestmark = pytest.mark.usefixtures("in_folder")

SMOOTH = "-0.0857, 0.3429, 0.4857, 0.3429, -0.0857"
SLOPE = "0.08333, -0.66667, 0, 0.66667, -0.08333"
FORMULA = "-0.0857*x[i-2] + 0.3429*x[i-1] + 0.4857*x[i] + 0.3429*x[i+1] - 0.0857*x[i+2]"
TABLE = f"c = [{SMOOTH}]\n"
BANK = f"bank = {{\n    5: [{SMOOTH}],\n    3: [0.25, 0.5, 0.25],\n}}\n"
CONSTANTS = "".join(f"#define K{i} {weight}\n" for i, weight in enumerate(SMOOTH.split(", ")))


@pytest.mark.parametrize(
    ("ending", "text", "sign"),
    [
        ("py", f"np.convolve(y, np.array([{SMOOTH}]) / sum_it(w))", "sum_it"),
        ("py", f"c = divide([{SMOOTH}], 35)", "divide"),
        ("py", f"c = np.divide(\n    [{SMOOTH}],\n    total,\n)", "divide"),
        ("py", f"c = np.array([{SMOOTH}]) / total", "total"),
        ("py", f"z = np.convolve(y, [{SMOOTH}], mode='same') / 35", "35"),
        ("py", f"z = lfilter([{SMOOTH}], [35], y)", "35"),
        ("py", f"c = divide([{SLOPE}], 12)", "divide"),
        ("py", "c = divide([-3/35, 12/35, 17/35, 12/35, -3/35], 35)", "divide"),
        ("m", f"y = filter([{SMOOTH.replace(',', '')}], 35, x);", "35"),
        ("js", f"const c = [{SMOOTH}]\n  .map(w => w / n);", "n"),
        ("py", TABLE + "z = np.mean(c * x)", "mean"),
        ("py", TABLE + "a = 35\nz = lfilter(c, a, y)", "a"),
        ("py", TABLE + "z = np.dot(c, x) * 0.02857", "0.02857"),
        ("py", TABLE + "k = 1 / 35\nz = k * np.dot(c, x)", "k"),
        ("py", TABLE + "z = np.dot(c, x) / h", "h"),
        ("py", TABLE + "for w in c: s = s + w / n", "n"),
        ("py", TABLE + "print(c)\n" * 60 + "z = np.dot(c, x) / 35", "35"),
        ("py", "def f(x):\n    return np.dot(c, x) / 35\n" + TABLE, "35"),
        ("py", BANK + "z = np.dot(bank[n], x) / 35", "35"),
        ("c", f"float c[] = {{{SMOOTH}}};\nfir(x, c, out);\nout[0] /= 35;", "35"),
        ("c", CONSTANTS + "y = (K0*a + K1*b + K2*c + K3*d + K4*e) / 35;", "35"),
        ("c", f"float c[] = {{{SMOOTH}}};\ny = c[0] * x[i - n/2] / 2;", "2"),
        ("cpp", f"std::array<double, 5> c{{{{{SMOOTH}}}}};\ny = dot(c, x) / 35;", "35"),
        ("cpp", f"const double c[]{{{SMOOTH}}};\ny = dot(c, x) / 35;", "35"),
        ("f90", f"real c(5)\ndata c / {SMOOTH} /\ny = sum(c*x) / 35", "35"),
        ("f90", f"real :: c(5) = [{SMOOTH}]\ny = SUM(C*X) / 35", "35"),
        ("py", f"y = ({FORMULA}) / n", "n"),
        ("py", f"y = divide({FORMULA}, 35)", "divide"),
        ("py", f"y = {FORMULA}\nreturn y / 35", "35"),
    ],
)
def test_what_may_divide_them_is_named(ending, text, sign):
    (table,) = audited(text + "\n", f"t.{ending}")
    assert table["verdict"] == "consistent"
    assert table["description"].endswith(f"`{sign}` may divide it again")


def test_a_denominator_that_is_stated_twice_is_not_right():
    assert verdicts("c = np.array([-3, 12, 17, 12, -3]) / 35 / 35", "t.py") == ["consistent"]


def test_a_division_by_one_does_not_clear_another():
    assert verdicts(f"c = np.array([{SMOOTH}]) / 1 / 35", "t.py") == ["wrong"]


def test_tables_in_one_statement_are_not_doubted_for_each_others_denominators():
    text = "bank = {5: array([-3, 12, 17, 12, -3]) / 35, 7: array([-2, 3, 6, 7, 6, 3, -2]) / 21,\n}"
    assert verdicts(text, "t.py") == ["right", "right"]


@pytest.mark.parametrize(
    ("ending", "text"),
    [
        ("py", f"z = np.convolve(y, np.array([{SMOOTH}]))"),
        ("py", TABLE + "z = np.convolve(x, c, mode='same')"),
        ("py", TABLE + "z = lfilter(c, [1.0], x)"),
        ("py", TABLE + "half = len(c) // 2"),
        ("py", TABLE + "other = a / b"),
        ("py", BANK + "z = np.dot(bank[n], x)"),
        ("py", f"c = [{SLOPE}]\nz = dot(c, x) / self.dx"),
        ("py", "c = np.array([-1, 16, -30, 16, -1]) / (12*dr**2)"),
        ("py", "N = 35\nc = np.array([-3, 12, 17, 12, -3]) / N\nz = np.convolve(x, c)"),
        ("py", f"y = {FORMULA}"),
        ("c", f"float c[] = {{{SMOOTH}}};\nfor (k = 0; k < 5; k++) s += c[k] * x[i + k - 2];"),
        ("c", f"float c[] = {{{SMOOTH}}};\nfor (k = 0; k < N; k++) s += c[k] * x[i + k - N/2];"),
        ("java", f"double[] c = new double[] {{{SMOOTH}}};\ndouble half = n / 2;"),
        ("cpp", f"vector<vector<double>> c = {{{{{SMOOTH}}}}};"),
        ("f90", f"real :: c(5) = (/ {SMOOTH} /)\ny = sum(c*x)"),
        ("f90", f"real c(5)\ndata c / {SMOOTH} /"),
    ],
)
def test_a_plain_use_leaves_them_right(ending, text):
    assert verdicts(text + "\n", f"t.{ending}") == ["right"]
