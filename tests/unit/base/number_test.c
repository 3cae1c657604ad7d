#include "proto/base/number.h"
#include "tests/support/context.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Both with the text ending at the number, and with room for the eight-byte loads. */
static void assert_as_strtod(const char *text)
{
    static char padded[2048];
    double expected = strtod(text, NULL), value;
    size_t length = strlen(text);
    snprintf(padded, sizeof padded, "%s, 1234567890", text);
    for (size_t room = 0; room <= 12; room += 12) {
        const char *next = vx_scan_double(padded, padded + length + room, &value);
        if (next != padded + length || value != expected || signbit(value) != signbit(expected))
            cr_assert_fail("%s gave %a, not %a", text, value, expected);
    }
}

Test(number, random_numbers_round_as_the_c_library_does)
{
    uint64_t seed = 1;
    char text[512];
    for (int i = 0; i < 60000; i++) {
        uint64_t bits = vx_test_random(&seed);
        double any, usual = vx_test_between(&seed, -1, 1) * pow(10, vx_test_below(&seed, 9));
        memcpy(&any, &bits, sizeof any);
        int digits = (int)vx_test_below(&seed, 24);
        snprintf(text, sizeof text, "%.*e", digits, isfinite(any) ? any : 0);
        assert_as_strtod(text);
        snprintf(text, sizeof text, "%.*f", digits, usual);
        assert_as_strtod(text);
        snprintf(text, sizeof text, "%.17g", (double)(float)usual);
        assert_as_strtod(text);
        /* Integers past 2^53 are often ties. */
        snprintf(text, sizeof text, "%llu", (unsigned long long)(bits >> vx_test_below(&seed, 12)));
        assert_as_strtod(text);
    }
}

Test(number, hard_cases_round_as_the_c_library_does)
{
    const char *cases[] = {"0",
                           "-0",
                           "+1",
                           "1.",
                           ".5",
                           "-.5e1",
                           "1e5",
                           "1E+005",
                           "1e-00007",
                           "9007199254740993",
                           "9007199254740992.9999",
                           "4.9e-324",
                           "2.4e-324",
                           "2.2250738585072011e-308",
                           "1.7976931348623157e308",
                           "1e309",
                           "1e-999",
                           "1e99999999999999999999",
                           "0e999",
                           "000000000000000000000000012.5",
                           "0.000000000000000000000000000001",
                           "1e23",
                           "0.9999999999999999999"};
    for (size_t i = 0; i < VX_COUNT(cases); i++)
        assert_as_strtod(cases[i]);
    char tie[1200];
    snprintf(tie, sizeof tie, "9007199254740993.%01000d", 1);
    assert_as_strtod(tie);
}

Test(number, other_spellings_and_where_they_end)
{
    const struct {
        const char *text;
        double value;
        int length; /* -1 when it is no number */
    } cases[] = {{"1.5D+02", 150, 7},
                 {"2d3", 2000, 3},
                 {"1e", 1, 1},
                 {"1e+", 1, 1},
                 {"3end", 3, 1},
                 {"1.5#note", 1.5, 3},
                 {"nan", NAN, 3},
                 {"-nan(ind)", NAN, 9},
                 {"1.#QNAN0", NAN, 8},
                 {"inf ", INFINITY, 3},
                 {"-Infinity", -INFINITY, 9},
                 {"-1.#IND00e+000", NAN, 14},
                 {"1.#INF", INFINITY, 6},
                 {"info", 0, -1},
                 {"-", 0, -1},
                 {".", 0, -1},
                 {" 1", 0, -1},
                 {"", 0, -1}};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        size_t size = strlen(cases[i].text);
        const char *text = (const char *)vx_test_copy(vx_test_ctx(), cases[i].text, size).data;
        double value = 0;
        const char *next = vx_scan_double(text, text + size, &value);
        cr_assert_eq(next ? next - text : -1, cases[i].length, "%s", cases[i].text);
        cr_assert(isnan(cases[i].value) ? isnan(value) : value == cases[i].value, "%s",
                  cases[i].text);
    }
}

Test(number, integers_take_a_sign_and_saturate)
{
    const char *cases[] = {"0",
                           "-7/2",
                           "+12345678",
                           "123456789012x",
                           "9223372036854775807",
                           "99999999999999999999999",
                           "0000000000000000000000042"};
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        char *end;
        int64_t expected = strtoll(cases[i], &end, 10), value = -1;
        cr_assert_eq(vx_scan_integer(cases[i], cases[i] + strlen(cases[i]), &value), end);
        cr_assert_eq(value, expected);
    }
    int64_t value;
    const char *sign = "-x";
    cr_assert_null(vx_scan_integer(sign, sign + 2, &value));
}
