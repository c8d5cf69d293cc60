/* A membrane on plain MPI. Each rank holds a strip of grid lines, and M and K are matrix-free.
 *
 *     mpirun -n 2 plain [side [order [steps [file]]]] */
#include "membrane.h"

enum { MOST_VECTORS = 4 };

typedef struct {
    stencil entries;
    int side, lines, below, above;
    /* The neighbours' nearest lines of each vector, which stay zero at the rim, and room for one line's sums. */
    double *from_below, *from_above, *outer;
} strip;

/* One message each way carries the lines of all the vectors. */
static int exchange(const strip *s, int n, int count, const double *x) {
    MPI_Datatype lines;
    MPI_Type_vector(count, s->side, n, MPI_DOUBLE, &lines);
    MPI_Type_commit(&lines);
    int failed = MPI_Sendrecv(x, 1, lines, s->below, 0, s->from_above, count * s->side, MPI_DOUBLE, s->above, 0,
                              MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    failed |= MPI_Sendrecv(x + n - s->side, 1, lines, s->above, 0, s->from_below, count * s->side, MPI_DOUBLE, s->below,
                           0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Type_free(&lines);
    return failed;
}

static int32_t multiply(int64_t n, int32_t count, const double *x, double *y, void *user) {
    const strip *s = user;
    const stencil a = s->entries;
    const int side = s->side;
    if (exchange(s, (int)n, count, x)) return 1;
    for (int vector = 0; vector < count; vector++)
        for (int line = 0; line < s->lines; line++, x += side, y += side) {
            const double *below = line > 0 ? x - side : s->from_below + vector * side;
            const double *above = line + 1 < s->lines ? x + side : s->from_above + vector * side;
            for (int i = 0; i < side; i++) s->outer[i + 1] = a.near * x[i] + a.across * (below[i] + above[i]);
            for (int i = 0; i < side; i++)
                y[i] = a.own * x[i] + a.near * (below[i] + above[i]) + (s->outer[i] + s->outer[i + 2]);
        }
    return 0;
}

/* The diagonal gives a mass its Jacobi preconditioner. `s` must outlive the operator. */
static galpha_operator *hand_over(strip *s) {
    const int64_t n = (int64_t)s->lines * s->side;
    double *diagonal = zeros(n);
    for (int64_t i = 0; i < n; i++) diagonal[i] = s->entries.own;
    galpha_operator *matrix;
    check(galpha_operator_callback(n, diagonal, multiply, s, &matrix));
    free(diagonal);
    return matrix;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const options given = read_options(argc, argv);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    const int side = given.side, first_line = side * rank / ranks;
    strip of_mass = {.entries = mass_stencil(side),
                     .side = side,
                     .lines = side * (rank + 1) / ranks - first_line,
                     .below = rank > 0 ? rank - 1 : MPI_PROC_NULL,
                     .above = rank + 1 < ranks ? rank + 1 : MPI_PROC_NULL,
                     .from_below = zeros(MOST_VECTORS * side),
                     .from_above = zeros(MOST_VECTORS * side),
                     .outer = zeros(side + 2)};
    strip of_stiffness = of_mass;
    of_stiffness.entries = STIFFNESS_STENCIL;

    galpha_operator *mass = hand_over(&of_mass), *stiffness = hand_over(&of_stiffness);
    const int status = simulate(given, (int64_t)first_line * side, mass, stiffness);

    galpha_operator_free(mass);
    galpha_operator_free(stiffness);
    free(of_mass.from_below), free(of_mass.from_above), free(of_mass.outer);
    MPI_Finalize();
    return status;
}
