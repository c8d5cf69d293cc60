/* What the peers' wrappers share. Python calls them through ctypes; NULL or a negative count is a failure. */
#ifndef PEERS_H
#define PEERS_H

#include <stdint.h>

/* A square matrix by rows. With `block` above 1, it counts dense blocks, each stored by rows. */
typedef struct {
    int32_t rows, block;
    /* Whether only the upper triangle of a symmetric matrix is stored. */
    int32_t upper;
    int32_t *starts, *columns;
    double *values;
} matrix;

typedef struct product product;

product *product_new(const matrix *a);
int32_t product_apply(const product *p, const double *x, double *y);
void product_free(product *p);

typedef struct cholesky cholesky;

cholesky *cholesky_new(const matrix *upper, int32_t supernodal);
int32_t cholesky_solve(cholesky *c, double *b, double *x);
void cholesky_free(cholesky *c);

#endif
