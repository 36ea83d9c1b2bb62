/* The iteration allocates nothing. This program replaces malloc to count, so the sanitizers, which
 * do the same, skip it. */
#include "tests/support.h"

static int allocations;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum {
    COUNTING = FALSE
};
#else
enum {
    COUNTING = TRUE
};

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
 */
extern void *__libc_malloc(size_t size);
extern void *__libc_calloc(size_t count, size_t size);

QPF_API void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

QPF_API void *calloc(size_t count, size_t size)
{
    allocations++;
    return __libc_calloc(count, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
 */
#endif

static void test_steps_do_not_allocate(void)
{
    static const char *const cases[][2] = {{"hs113", ""},
                                           {"hs113", "preset=paper"},
                                           {"dense:60", "hessian=bfgs"},
                                           {"banded:300", ""},
                                           {"banded:300", "preset=paper hessian=lbfgs"},
                                           {"control:50", ""}};
    if (!COUNTING)
        g_test_skip("malloc belongs to the sanitizer");
    for (gsize i = 0; COUNTING && i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(QpfProblem) problem = test_builtin(cases[i][0]);
        g_autoptr(QpfOptions) options = test_options(cases[i][1]);
        g_autoptr(QpfSolver) solver = qpf_solver_new(problem, options, NULL);
        g_assert_cmpint(allocations, >, 0);
        qpf_solver_step(solver); /* CHOLMOD makes its workspace when first used */
        int before = allocations;
        for (int k = 0; k < 4; k++)
            g_assert_cmpint(qpf_solver_step(solver), ==, QPF_STATUS_RUNNING);
        g_assert_cmpint(allocations - before, ==, 0);
    }
}

int main(int argc, char **argv)
{
    test_begin(&argc, &argv);
    g_test_add_func("/allocation/none-in-the-iteration", test_steps_do_not_allocate);
    return test_finish();
}
