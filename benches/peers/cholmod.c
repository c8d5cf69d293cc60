/* CHOLMOD's sparse Cholesky solve. It is linked after MKL, and so runs on MKL's BLAS. */
#include <stdlib.h>
#include <string.h>
#include <suitesparse/cholmod.h>

#include "peers.h"

struct cholesky {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *work[2];
};

/* The factorisation is supernodal either way; `supernodal` says whether the solves are too. */
cholesky *cholesky_new(const matrix *upper, int32_t supernodal) {
    cholesky *c = calloc(1, sizeof *c);
    if (!c) return NULL;
    cholmod_start(&c->common);
    c->common.nmethods = 2;
    c->common.method[0].ordering = CHOLMOD_AMD;
    c->common.method[1].ordering = CHOLMOD_METIS;
    c->common.supernodal = CHOLMOD_SUPERNODAL;
    c->common.final_asis = c->common.final_super = supernodal;
    c->common.final_resymbol = !supernodal;
    /* The upper triangle by rows is the lower one by columns. */
    cholmod_sparse a = {.nrow = upper->rows, .ncol = upper->rows, .nzmax = upper->starts[upper->rows],
                        .p = upper->starts, .i = upper->columns, .x = upper->values, .stype = -1,
                        .itype = CHOLMOD_INT, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE,
                        .sorted = 1, .packed = 1};
    c->factor = cholmod_analyze(&a, &c->common);
    if (c->factor && cholmod_factorize(&a, c->factor, &c->common) && c->common.status == CHOLMOD_OK) return c;
    cholesky_free(c);
    return NULL;
}

/* `x` may be `b`. */
int32_t cholesky_solve(cholesky *c, double *b, double *x) {
    size_t n = c->factor->n;
    cholmod_dense load = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = b,
                          .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
    if (!cholmod_solve2(CHOLMOD_A, c->factor, &load, NULL, &c->solution, NULL, &c->work[0], &c->work[1],
                        &c->common))
        return -1;
    memcpy(x, c->solution->x, n * sizeof *x);
    return 0;
}

void cholesky_free(cholesky *c) {
    cholmod_free_dense(&c->solution, &c->common);
    cholmod_free_dense(&c->work[0], &c->common);
    cholmod_free_dense(&c->work[1], &c->common);
    cholmod_free_factor(&c->factor, &c->common);
    cholmod_finish(&c->common);
    free(c);
}
