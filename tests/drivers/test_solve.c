#include "tests/support.h"

static void test_exit_codes(void)
{
    static const struct {
        const char *arguments;
        int code;
        const char *output;
    } cases[] = {
        {"solve hs100 preset=paper", 0, "objective    680.63006\n"},
        {"solve hs100 max_iter=2", 1, "iteration_limit"},
        {"solve hs1000", 2, "the nearest valid names: hs100"},
        {"solve hs100 theta=7", 2, "(0, 1)"},
        {"solve hs100:3", 2, "takes no size"},
        {"solve banded:1", 2, "an integer in [5,"},
        {"solve hs100 --jsn", 2, "--jsn"},
        {"solve", 2, "usage: qpfree solve PROBLEM"},
        {"solve hs100 trace=/absent/a.h5", 2, "cannot write the trace"},
        {"slove hs100", 2, "nearest valid names: solve"},
        {"list problem", 2, "nearest first: problems"},
        {"list", 0, "line_search.tau=0.5"},
        {"--help", 0, "qpfree experiment"},
        {"solve --help", 0, "--json"},
        {"", 2, "Usage"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *output = NULL;
        int code = test_program(cases[i].arguments, &output);
        assert_contains(output, cases[i].output);
        g_assert_cmpint(code, ==, cases[i].code);
    }
}

/* The keys are a promise to scripts. */
static void test_json(void)
{
    g_autofree char *solved = NULL, *inspected = NULL, *unfinished = NULL;
    test_program("solve hs35 --json trace=a.h5", &solved);
    test_program("inspect a.h5 --json", &inspected);
    test_program("solve hs10 --json max_iter=0", &unfinished);
    test_write("solved.json", solved);
    test_write("inspected.json", inspected);
    test_write("unfinished.json", unfinished);
    test_write(
        "check.py",
        "import json\n"
        "s, i, u = (json.load(open(n + '.json')) for n in ('solved', 'inspected', 'unfinished'))\n"
        "assert set(s) >= set('problem status message notes objective iterations nf ng gradients "
        "hessians '\n"
        "    'factorisations kkt violation widening seconds x constraints multipliers "
        "bound_multipliers'.split())\n"
        "assert set(i) >= set('problem status message command iterations rows objective kkt "
        "violation nf ng '\n"
        "    'seconds order active_set_settled format_version active diagnosis options'.split())\n"
        "assert s['status'] == i['status'] == 'optimal' and s['iterations'] == i['iterations']\n"
        "assert abs(s['x'][0] - 4 / 3) < 1e-5 and abs(s['multipliers'][0] - 2 / 9) < 1e-5\n"
        "assert i['options']['hessian'] == 'exact' and u['objective'] is None\n");
    int status = -1;
    g_spawn_command_line_sync("/usr/bin/python3 check.py", NULL, NULL, &status, NULL);
    g_assert_cmpint(status, ==, 0);
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/program/exit-codes", test_exit_codes);
    g_test_add_func("/program/json", test_json);
    return test_finish();
}
