"""Whatever the prover does not model is undecided, even where it would do no harm."""

from functools import cache

import pytest

from coeffgen.prove.prover import prove
from coeffgen.prove.verdict import Proved, Undecided
from tests.prove.filters import changed, header
from tests.targets.c import GCC
from tests.toolchains import need
from tests.tools import run

TYPEDEF = "typedef int8_t f_sample_t;"


@cache
def small():
    return header("stencil --offsets=-1,0 --deriv 1 --sample int8")


def assert_undecided(text, at=None):
    verdict = prove(text)
    assert isinstance(verdict, Undecided), verdict
    if at:
        assert at in text.split("\n")[verdict.line - 1], verdict


def test_the_header_itself_is_proved_with_harmless_edits_too():
    edited = changed(small(), "feed", "{\n", "{ // a remark\n int n = 7 / 2; n += n % 2;\n")
    assert isinstance(prove(edited), Proved)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lines", "at"),
    [
        ("#pragma pack(1)", "pragma"),
        ('_Pragma("pack(1)")', "_Pragma"),
        ('#include "other.h"', "other.h"),
        ("#include <limits.h>", "limits.h"),
        ("#ifdef FAST\n#endif", "FAST"),
        ("#if defined(__riscv)\n#endif", "__riscv"),
        ("#if __AVR_ARCH__ > 5\n#endif", "ARCH"),
        ("#if defined(__AVR__)\n#define F_FAST 0\n#endif\n#if F_FAST /* ? */\n#endif", "#if F_F"),
        ("#if defined(__AVR__)\n%:else\n#endif", "%:"),
        ("#if defined(__AVR__)\nint calls;\n#endif", "calls"),
        ("#if defined(COEFFGEN_PROGMEM)\n#define F_X COEFFGEN_PROGMEM\n#endif", "F_X"),
        ("#define f_push(s, x) 0", "f_push"),
        ("#define uint8_t uint16_t", "define"),
        ("#define F_WINDOW 3u", "3u"),
        ("#define F_JOIN(a, b) a ## b", "JOIN"),
        ("#undef F_WINDOW", "undef"),
        ("#error", "error"),
        ("#line 1", "#line"),
        ("// hides the next line \\", "hides"),
        ("// hides the next line ??/", "hides"),
        ("/* ends here *\\\n/", "ends here"),
        ("/* two\nlines */ #define F_X", "lines */"),
        ("static int calls;", "calls"),
        ("static const int n __attribute__((used)) = 1;", "attribute"),
        ("static const int16_t table[1] PROGMEM = {1};", "table"),
        ("typedef float real;", "real"),
        ("typedef union { int a; } either;", "either"),
        ("typedef struct { int a : 3; } bits;", "bits"),
        ("typedef volatile int shared;", "shared"),
        ("int elsewhere(int x) { return x; }", "elsewhere"),
        ("static inline void f_clear(uint8_t *byte) { *byte = 0u; }", "f_clear"),
        ("} this is not C", None),
    ],
)
def test_outside_a_function(lines, at):
    assert_undecided(small().replace(TYPEDEF, f"{lines}\n{TYPEDEF}"), at)


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement",
    [
        "static int calls = 0;",
        "volatile int n = 0;",
        "char c = 0;",
        "int n = 010;",
        "int n = 1.5;",
        "int n = INT16_MAX;",
        "int n; int m = n;",
        "int n = 0; int m = n++ + n;",
        "int n = 0; n = (n = 1);",
        "int n = -1 >> 1;",
        "int n = sample | 1;",
        "int n = f_push(s, sample) + 0;",
        "uint8_t *bytes = (uint8_t *)s;",
        "uint16_t *wider = &s->seen;",
        "while (0) {}",
        "for (size_t i = 0u; i < 1u; i++) { break; }",
        "for (size_t i = 0u; i < s->seen; i++) {}",
        "goto next; next: ;",
        "elsewhere();",
        '__asm__("nop");',
    ],
)
def test_in_a_function(statement):
    text = changed(small(), "push", "{\n", f"{{\n{statement}\n")
    assert_undecided(text, statement)


def test_two_signs_that_a_macro_brings_together_are_not_an_increment():
    text = small().replace(TYPEDEF, f"#define F_PLUS +\n{TYPEDEF}")
    assert_undecided(changed(text, "feed", "s->seen++", "F_PLUS+s->seen"), "F_PLUS+")


def with_sample_plus(lines, term):
    text = small().replace(TYPEDEF, f"{lines}\n{TYPEDEF}")
    return changed(text, "push", "{\n", f"{{\nsample = (f_sample_t)(sample + {term});\n")


NAMESAKE = "static inline int F_X(int x) { return x; }"


@pytest.mark.parametrize(
    ("lines", "term", "at"),
    [
        ("#define F_X(LU) (-1LLU > 0)", "F_X()", "1LLU"),
        ("#define F_X(L) (0ULL - 1u > 0xFFFFFFFFu)", "F_X()", "0ULL"),
        ("#define F_X(E5) (1E5 > 1)", "F_X()", "1E5"),
        ("#define F_X(b1) 0b1", "F_X()", "0b1"),
        ("#define F_X(p1) (0x1p1 > 1)", "F_X()", "0x1p1"),
        (f"{NAMESAKE}\n#define F_X(x) (x + 1)", "F_X(\n#define F_Y\n0)", "sample + F_X("),
    ],
)
def test_a_term_that_is_one_to_a_compiler_but_may_be_zero_to_pcpp(lines, term, at, tmp_path):
    assert_undecided(with_sample_plus(lines, term), at)
    need(GCC)
    (tmp_path / "term.c").write_text(f"{lines}\nint main(void) {{ return {term} != 1; }}\n")
    run("gcc", "-w", tmp_path / "term.c", "-o", tmp_path / "term")
    run(tmp_path / "term")


@pytest.mark.parametrize(
    ("lines", "term"),
    [
        ("", "(0xE-14)"),
        ("#define F_X(x) x", "(F_X(1)0 - 10)"),
        ("#define F_X(x, x) x", "F_X(0,0)"),
        ("#define F_X(x,) x", "0"),
    ],
)
def test_a_term_that_pcpp_reads_but_is_not_c(lines, term):
    assert_undecided(with_sample_plus(lines, term))


def test_a_parameter_is_not_replaced_within_a_hexadecimal_number():
    text = with_sample_plus("#define F_X(x1F) (int)(0x1FULL - x1F)", "F_X(31)")
    assert isinstance(prove(text), Proved)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(format 1)", "(format 2)"),
        ("coeffgen stencil", "coeffgen stencils"),
        ("--sample int8", "--sample int8 --dither 1"),
        ("--sample int8", "--sample int8 --sample int8"),
        ("--sample int8", "--sample int8 more"),
        ("--sample int8", "--sample 'int8"),
        ("--sample int8", "--sample int16"),
        ("--sample int8", "--sample int8 --wrap 2.5"),
        ("--name f", "--name g"),
        (" --name f", ""),
        ("--offsets=-1,0", "--offsets=-5000,0"),
        ("F_WINDOW 2u", "F_WINDOW 3u"),
        ("F_WINDOW 2u", "F_WINDOW 1u + 1u"),
        ("F_FRAC_BITS 0", "F_FRAC_BITS 1"),
        ("void f_resync(", "void f_resynk("),
        ("void f_block_strided(", "void sample("),
    ],
)
def test_in_the_banner_or_the_interface(old, new):
    assert old in small()
    assert_undecided(small().replace(old, new, 1))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("F_ROM PROGMEM", "F_ROM"),
        ("(i) * sizeof(variable)", "(i)"),
        ("#if defined(__AVR_HAVE_ELPM__)", "#if !defined(__AVR_HAVE_ELPM__)"),
    ],
)
@pytest.mark.slow
def test_a_table_that_is_read_from_the_wrong_place_on_an_avr_is_not_proved(old, new):
    text = header("savgol --window 41 --degree 1 --pos 1 --sample int8 --structure direct")
    assert old in text
    verdict = prove(text.replace(old, new, 1))
    assert not isinstance(verdict, Proved)
    assert "COEFFGEN_PROGMEM" in verdict.target.macros
