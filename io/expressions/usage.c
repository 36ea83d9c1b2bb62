#include "io/expressions/usage.h"

typedef struct {
    int ref;
    gboolean is_term;
} Visit;

static void visit_function(const QpfGraph *graph, int slot, QpfUsage *usage, GArray *stack)
{
    const QpfUsage user = usage[slot - graph->n];
    int root = qpf_graph_root(graph, slot)->ref;
    if (root != QPF_CONSTANT && (user.by_rows || user.by_objective))
        g_array_append_vals(stack, &(Visit){root, TRUE}, 1);
    while (stack->len > 0) {
        Visit visit = g_array_index(stack, Visit, --stack->len);
        if (visit.ref < 0 && ~visit.ref >= graph->n) {
            QpfUsage *used = &usage[~visit.ref - graph->n];
            used->by_rows |= user.by_rows;
            used->by_objective |= user.by_objective;
            used->uses = visit.is_term && used->uses == 0 ? 1 : 2;
        }
        if (visit.ref < 0)
            continue;
        const QpfNode *node = &graph->nodes[visit.ref];
        const QpfCall *call = node->op == OP_CALL ? graph->calls->pdata[node->a] : NULL;
        int refs[3], count = call ? call->reals : qpf_node_operands(node, refs);
        for (int k = 0; k < count; k++) {
            Visit next = {call ? ~call->slots[k] : refs[k],
                          visit.is_term && qpf_node_is_linear(node)};
            if (next.ref >= 0 || ~next.ref >= graph->n)
                g_array_append_val(stack, next);
        }
    }
}

QpfUsage *qpf_usage_find(const QpfGraph *graph)
{
    QpfUsage *usage = g_new0(QpfUsage, graph->roots->len);
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(Visit));
    for (int slot = graph->first_row; slot <= graph->objective && graph->intermediates->len > 0;
         slot++) {
        usage[slot - graph->n] = (QpfUsage){slot < graph->objective, slot == graph->objective, 0};
        visit_function(graph, slot, usage, stack);
    }
    for (guint k = graph->intermediates->len; k-- > 0;)
        visit_function(graph, g_array_index(graph->intermediates, int, k), usage, stack);
    return usage;
}
