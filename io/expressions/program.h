/* Formulas put in order, to be run on many elements at once. */
#ifndef IO_EXPRESSIONS_PROGRAM_H
#define IO_EXPRESSIONS_PROGRAM_H

#include "core/base/arena.h"
#include "io/expressions/formulas.h"

/* Each runs after the one before it, at the same point, and may use its results. The first runs
 * only once, for what is constant. */
typedef enum {
    QPF_STAGE_CONSTANTS,
    QPF_STAGE_VALUES,
    QPF_STAGE_FIRST,
    QPF_STAGE_SECOND,
    QPF_STAGES
} QpfStage;

enum {
    QPF_BLOCK = 128 /* elements that pass through the code together */
};

/* A column has an entry for each element, and lasts. The others have one for each in a block. */
typedef enum {
    QPF_IN_COLUMN,
    QPF_IN_TEMPORARY,
    QPF_IN_LITERAL,
    QPF_PLACES = 4 /* a power of two */
} QpfPlace;

/* Each of the four is index × QPF_PLACES + place; but an input's `a` is its number. */
typedef struct {
    int op, out, a, b, c;
} QpfInstruction;

typedef struct {
    QpfInstruction *code;
    int starts[QPF_STAGES + 1];
    int width;        /* of a block */
    double *literals; /* each as wide */
    int temporaries, columns;
} QpfProgram;

typedef struct {
    int formula;
    QpfStage stage;
    int column; /* where the program leaves it */
} QpfOutput;

/* `width` and `columns` must be set: parameter k is in column k, and the program adds its own. */
void qpf_program_make(QpfProgram *self, QpfFormulas *formulas, QpfOutput *outputs, int count,
                      QpfArena *arena);

#endif
