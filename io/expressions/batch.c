#include "io/expressions/batch.h"

void qpf_batch_extend(QpfBatch *self)
{
    if (self->count++ < self->room)
        return;
    self->room = 2 * self->room + 1;
    self->indices = g_renew(int, self->indices, (gsize)self->room *(1 + 2 * self->inputs));
    self->columns = g_renew(double, self->columns, (gsize)self->room *(1 + self->parameters));
}

/* A parameter that all elements share becomes a literal. `kept` receives where the others are. */
static void name_parameters(QpfBatch *self, QpfFormulas *formulas, int *names, int *kept)
{
    gsize stride = 1 + self->parameters;
    kept[self->program.columns++] = 0;
    for (int k = 1; k <= self->parameters; k++) {
        gboolean is_shared = self->columns[k] != 0; /* or it would hide what is undefined */
        for (int e = 1; e < self->count && is_shared; e++)
            is_shared = self->columns[e * stride + k] == self->columns[k];
        names[k - 1] = is_shared ? qpf_formula_literal(formulas, self->columns[k])
                                 : qpf_formula(formulas, OP_PARAMETER, self->program.columns, 0, 0);
        if (!is_shared)
            kept[self->program.columns++] = k;
    }
}

static void differentiate(QpfBatch *self, QpfFormulas *formulas, QpfJet *jet, const int *names,
                          QpfArena *arena)
{
    qpf_jet_of_pattern(formulas, self->pattern, names, jet);
    QpfOutput outputs[1 + G_N_ELEMENTS(jet->first) + G_N_ELEMENTS(jet->second)];
    QpfDerivative found[G_N_ELEMENTS(outputs)];
    int count = 0;
    outputs[count++] = (QpfOutput){jet->value, QPF_STAGE_VALUES, 0};
    self->is_linear = self->is_quadratic = TRUE;
    for (int stage = QPF_STAGE_FIRST; stage <= QPF_STAGE_SECOND; stage++) {
        gboolean is_first = stage == QPF_STAGE_FIRST;
        for (int p = 0; p < self->inputs; p++) {
            for (int q = is_first ? p : 0; q <= p; q++) {
                int formula = is_first ? qpf_jet_first(jet, p) : qpf_jet_second(jet, p, q);
                if (formula == QPF_ZERO)
                    continue;
                *(is_first ? &self->is_linear : &self->is_quadratic) &=
                    !formulas->items[formula].varies;
                ++*(is_first ? &self->first_count : &self->second_count);
                found[count] = (QpfDerivative){p, q, 0};
                outputs[count++] = (QpfOutput){formula, stage, 0};
            }
        }
    }
    qpf_program_make(&self->program, formulas, outputs, count, arena);
    self->value = outputs[0].column;
    self->first = QPF_ARENA_NEW(arena, QpfDerivative, count - 1);
    self->second = self->first + self->first_count;
    for (int k = 1; k < count; k++)
        self->first[k - 1] = (QpfDerivative){found[k].p, found[k].q, outputs[k].column};
}

/* The columns after the coefficient are what qpf_call_evaluate writes. */
static void describe_call(QpfBatch *self, QpfArena *arena)
{
    int k = self->inputs, count = 0;
    const char *is_constant = self->call->is_constant;
    self->value = 1;
    self->program.columns = 2 + k + k * (k + 1) / 2;
    self->first = QPF_ARENA_NEW(arena, QpfDerivative, self->program.columns);
    for (int p = 0; p < k; p++)
        if (!is_constant[p])
            self->first[count++] = (QpfDerivative){p, p, 2 + p};
    self->first_count = count;
    self->second = self->first + count;
    for (int p = 0; p < k; p++)
        for (int q = 0; q <= p; q++)
            if (!is_constant[p] && !is_constant[q])
                self->second[self->second_count++] =
                    (QpfDerivative){p, q, 2 + k + p * (p + 1) / 2 + q};
}

void qpf_batch_compile(QpfBatch *self, int edge_offset, QpfFormulas *formulas, QpfJet *jets,
                       QpfArena *arena)
{
    g_autofree int *names = g_new0(int, 2 * (gsize)self->parameters + 1), *indices = self->indices;
    g_autofree double *numbers = self->columns;
    int *kept = names + self->parameters;
    gsize count = self->count, width = 1 + 2 * self->inputs;
    self->program.width = MIN(self->count, QPF_BLOCK);
    qpf_formulas_reset(formulas);
    name_parameters(self, formulas, names, kept);
    int given = self->program.columns;
    if (self->call)
        describe_call(self, arena);
    else
        differentiate(self, formulas, jets, names, arena);
    self->indices = QPF_ARENA_NEW(arena, int, count *width);
    self->columns = QPF_ARENA_NEW(arena, double, count * self->program.columns);
    for (gsize e = 0; e < count; e++) {
        for (gsize k = 0; k < width; k++) {
            int index = indices[e * width + k];
            self->indices[k * count + e] = index < 0 ? edge_offset + ~index : index;
        }
        for (int k = 0; k < given; k++)
            self->columns[k * count + e] = numbers[e * (1 + self->parameters) + kept[k]];
    }
}
