/* A library of imported functions for .nl models. */
#include <string.h>

#include <funcadd.h>

#ifndef TWICE
#define TWICE 2
#endif

/* scaled(word, x, y) = c x² y, where c is TWICE for the word "twice", and else 1. */
static double scaled(arglist *list)
{
    AmplExports *ae = list->AE;
    double c = strcmp(list->sa[-list->at[0] - 1], "twice") == 0 ? TWICE : 1,
           x = list->ra[list->at[1]], y = list->ra[list->at[2]];
    if (y < 0)
        list->Errmsg = memcpy(TempMem(list->TMI, sizeof "negative"), "negative", sizeof "negative");
    if (list->derivs) {
        list->derivs[0] = 2 * c * x * y;
        list->derivs[1] = c * x * x;
    }
    if (list->hes) {
        list->hes[0] = 2 * c * y;
        list->hes[1] = 2 * c * x;
        list->hes[2] = 0;
    }
    return c * x * x * y;
}

__attribute__((visibility("default"))) void funcadd(AmplExports *ae)
{
    addfunc("scaled", scaled, FUNCADD_STRING_ARGS, 3, NULL);
}
