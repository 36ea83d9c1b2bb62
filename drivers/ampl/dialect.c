#include "drivers/ampl/dialect.h"

#include "core/base/text.h"
#include "core/options/option_spec.h"
#include "io/ampl/reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    PRINT_LEVEL,
    OUTLEV,
    MAX_CPU_TIME,
    MAX_WALL_TIME,
    TIMELIMIT,
    MAXIT,
    OBJNO,
    FAILURE_CODE,
    WARM_START,
    HESSIAN,
    DERIVATIVE_TEST,
    OBJECTIVE_FACTOR,
    WANTSOL,
    KEYS
};

/* Ipopt prints its iterations from this level. */
enum {
    TABLE_LEVEL = 5
};

static const QpfOptionSpec specs[KEYS] = {
    [PRINT_LEVEL] = {.name = "print_level",
                     QPF_OPTION_INTEGER,
                     0,
                     0,
                     12,
                     "0 prints nothing, 1 to 4 the summary, and more each iteration"},
    [OUTLEV] = {.name = "outlev",
                QPF_OPTION_INTEGER,
                0,
                0,
                12,
                "0 prints nothing, and more each iteration"},
    [MAX_CPU_TIME] = {.name = "max_cpu_time", QPF_OPTION_REAL, 0, 0, INFINITY, "max_time"},
    [MAX_WALL_TIME] = {.name = "max_wall_time", QPF_OPTION_REAL, 0, 0, INFINITY, "max_time"},
    [TIMELIMIT] = {.name = "timelimit", QPF_OPTION_REAL, 0, 0, INFINITY, "max_time"},
    [MAXIT] = {.name = "maxit", QPF_OPTION_INTEGER, 0, 0, G_MAXINT, "max_iter"},
    [OBJNO] = {.name = "objno",
               QPF_OPTION_INTEGER,
               0,
               0,
               G_MAXINT,
               "the objective to use, from 1; 0 for none"},
    [FAILURE_CODE] = {.name = "failure_code",
                      QPF_OPTION_INTEGER,
                      0,
                      400,
                      599,
                      "the solve code of a run that stalls or meets an error"},
    [WARM_START] = {.name = "warm_start_init_point", QPF_OPTION_FLAG, .help = "warm_start"},
    [HESSIAN] = {.name = "hessian_approximation",
                 QPF_OPTION_CHOICE,
                 .help = "limited-memory leaves the model's Hessian unused",
                 .text = "exact|limited-memory"},
    [DERIVATIVE_TEST] = {.name = "derivative_test",
                         QPF_OPTION_CHOICE,
                         .help = "check_derivatives, unless it is none",
                         .text = "none|first-order|second-order|only-second-order"},
    [OBJECTIVE_FACTOR] = {.name = "obj_scaling_factor",
                          QPF_OPTION_REAL_OPEN,
                          0,
                          0,
                          INFINITY,
                          "has no effect; to maximise, say so in the model"},
    [WANTSOL] = {.name = "wantsol",
                 QPF_OPTION_INTEGER,
                 0,
                 0,
                 15,
                 "has no effect: a .sol file is always written"},
};

/* These steer Ipopt's own algorithm and its output, or one of its linear solvers. */
static const char FOREIGN[] =
    " accept_every_trial_step acceptable_compl_inf_tol acceptable_constr_viol_tol"
    " acceptable_dual_inf_tol acceptable_iter acceptable_obj_change_tol acceptable_tol"
    " adaptive_mu_globalization alpha_for_y barrier_tol_factor bound_frac bound_mult_init_method"
    " bound_mult_init_val bound_push bound_relax_factor check_derivatives_for_naninf compl_inf_tol"
    " constr_mult_init_max constr_viol_tol corrector_type derivative_test_perturbation"
    " derivative_test_print_all derivative_test_tol diverging_iterates_tol dual_inf_tol"
    " expect_infeasible_problem fast_step_computation file_print_level fixed_variable_treatment"
    " grad_f_constant gradient_approximation halt_on_ampl_error hessian_constant"
    " honor_original_bounds hsllib inf_pr_output jac_c_constant jac_d_constant"
    " jacobian_approximation least_square_init_duals least_square_init_primal"
    " limited_memory_max_history limited_memory_update_type line_search_method"
    " linear_scaling_on_demand linear_solver linear_system_scaling max_refinement_steps max_soc"
    " mehrotra_algorithm min_refinement_steps mu_init mu_linear_decrease_factor mu_min mu_oracle"
    " mu_strategy mu_superlinear_decrease_power mu_target nlp_lower_bound_inf"
    " nlp_scaling_max_gradient nlp_scaling_method nlp_scaling_min_value nlp_upper_bound_inf"
    " output_file pardisolib print_frequency_iter print_frequency_time print_info_string"
    " print_options_documentation print_timing_statistics print_user_options recalc_y"
    " required_infeasibility_reduction sb slack_bound_frac slack_bound_push start_with_resto"
    " timing_statistics warm_start_bound_frac warm_start_bound_push warm_start_entire_iterate"
    " warm_start_mult_bound_push warm_start_mult_init_max warm_start_slack_bound_frac"
    " warm_start_slack_bound_push watchdog_shortened_iter_trigger ";
static const char *const LINEAR_SOLVERS[] = {"ma27_", "ma57_",  "ma77_",    "ma86_",
                                             "ma97_", "mumps_", "pardiso_", "spral_"};

static gboolean is_foreign(const char *key)
{
    for (gsize i = 0; i < G_N_ELEMENTS(LINEAR_SOLVERS); i++)
        if (g_str_has_prefix(key, LINEAR_SOLVERS[i]))
            return TRUE;
    g_autofree char *spaced = g_strconcat(" ", key, " ", NULL);
    return strstr(FOREIGN, spaced) != NULL;
}

static int find(const char *key)
{
    int k = 0;
    while (k < KEYS && !g_str_equal(key, specs[k].name))
        k++;
    return k;
}

/* values[k] has just been given. The others are NaN unless they were. */
static void apply(int k, const double *values, GStrvBuilder *words, QpfAmplRequest *request)
{
    double value = values[k];
    if (k == PRINT_LEVEL || k == OUTLEV)
        request->printing = value == 0                                ? QPF_PRINT_NOTHING
                            : k == PRINT_LEVEL && value < TABLE_LEVEL ? QPF_PRINT_SUMMARY
                                                                      : QPF_PRINT_ITERATIONS;
    else if (k == MAX_CPU_TIME || k == MAX_WALL_TIME || k == TIMELIMIT)
        qpf_strv_add_number(
            words, "max_time",
            fmin(fmin(values[MAX_CPU_TIME], values[MAX_WALL_TIME]), values[TIMELIMIT]));
    else if (k == MAXIT)
        qpf_strv_add_number(words, "max_iter", value);
    else if (k == OBJNO)
        request->objective = (int)value;
    else if (k == FAILURE_CODE)
        request->failure_code = (int)value;
    else if (k == WARM_START)
        g_strv_builder_add(words, value ? "warm_start=yes" : "warm_start=no");
    else if (k == HESSIAN)
        request->no_hessian = value != 0;
    else if (k == DERIVATIVE_TEST)
        g_strv_builder_add(words, value ? "check_derivatives=yes" : "check_derivatives=no");
}

gboolean qpf_ampl_translate(char *const *pairs, QpfAmplRequest *request, GError **error)
{
    double values[KEYS];
    for (int k = 0; k < KEYS; k++)
        values[k] = NAN;
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autoptr(GPtrArray) ignored = g_ptr_array_new_with_free_func(g_free);
    *request =
        (QpfAmplRequest){.objective = QPF_NL_FIRST_OBJECTIVE, .printing = QPF_PRINT_ITERATIONS};
    for (; *pairs; pairs++) {
        /* Pyomo's scripts mark options for Ipopt's file so. */
        const char *pair = *pairs + (g_str_has_prefix(*pairs, "OF_") ? strlen("OF_") : 0),
                   *value = strchr(pair, '=');
        g_autofree char *key = g_strndup(pair, strcspn(pair, "="));
        int k = find(key);
        if (k < KEYS &&
            !qpf_option_parse(&specs[k], key, value ? value + 1 : "", &values[k], error))
            return FALSE;
        if (k == OBJECTIVE_FACTOR || is_foreign(key)) {
            if (!g_ptr_array_find_with_equal_func(ignored, key, g_str_equal, NULL))
                g_ptr_array_add(ignored, g_steal_pointer(&key));
        } else if (k < KEYS) {
            apply(k, values, words, request);
        } else if (g_str_equal(key, "version")) {
            request->version = TRUE;
        } else {
            g_strv_builder_add(words, pair);
        }
    }
    g_ptr_array_add(ignored, NULL);
    request->ignored = ignored->len > 1 ? g_strjoinv(", ", (char **)ignored->pdata) : NULL;
    request->words = g_strv_builder_end(words);
    return TRUE;
}

void qpf_ampl_request_clear(QpfAmplRequest *request)
{
    g_strfreev(request->words);
    g_free(request->ignored);
}

void qpf_ampl_print_options(void)
{
    printf("\nUnder -AMPL also:\n  %-24s %s\n  %-24s %s\n", "version", "print the version",
           "option_file_name", "a file of further options");
    for (int k = 0; k < KEYS; k++)
        printf("  %-24s %s\n", specs[k].name, specs[k].help);
}
