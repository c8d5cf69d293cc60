/* M u'' + K u = 0 by ARKODE's explicit Runge-Kutta methods, and by plain central differences.
 * Both take -K as an MKL product and M as a CHOLMOD factor, advance y = (u, v) in place by equal steps,
 * and return the number of mass solves. */
#include <arkode/arkode_erkstep.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>

#include "peers.h"

typedef struct {
    int32_t n;
    const product *minus_stiffness;
    cholesky *mass;
    int64_t solves;
} model;

static int accelerate(model *m, const double *u, double *a) {
    m->solves++;
    return product_apply(m->minus_stiffness, u, a) || cholesky_solve(m->mass, a, a) ? -1 : 0;
}

static int slope(double t, N_Vector y, N_Vector out, void *user) {
    (void)t;
    model *m = user;
    double *state = N_VGetArrayPointer(y), *rate = N_VGetArrayPointer(out);
    memcpy(rate, state + m->n, m->n * sizeof *rate);
    return accelerate(m, state, rate + m->n);
}

/* ARKODE's own tables, and after them the classical one, which has fewer stages than its own of order 4. */
static ARKodeButcherTable load_table(int32_t index) {
    if (index <= ARKODE_MAX_ERK_NUM - ARKODE_MIN_ERK_NUM)
        return ARKodeButcherTable_LoadERK((ARKODE_ERKTableID)(ARKODE_MIN_ERK_NUM + index));
    double c[] = {0, 0.5, 0.5, 1}, b[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    double a[] = {0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0};
    return ARKodeButcherTable_Create(4, 4, 0, c, a, b, NULL);
}

int32_t arkode_table_count(void) { return ARKODE_MAX_ERK_NUM - ARKODE_MIN_ERK_NUM + 2; }

int32_t arkode_table_order(int32_t index) {
    ARKodeButcherTable table = load_table(index);
    int32_t order = table ? table->q : -1;
    ARKodeButcherTable_Free(table);
    return order;
}

int64_t arkode_run(int32_t index, int32_t n, const product *minus_stiffness, cholesky *mass, double duration,
                   int64_t steps, double *y) {
    model m = {n, minus_stiffness, mass, 0};
    SUNContext context;
    if (SUNContext_Create(NULL, &context)) return -1;
    N_Vector state = N_VMake_Serial(2 * n, y, context);
    ARKodeButcherTable table = load_table(index);
    /* Stages that only feed the error estimate are of no use at a fixed step. */
    int stages = table->stages;
    while (table->b[table->stages - 1] == 0) table->stages--;
    /* ARKODE 6.4 reuses any last stage at c = 1 as the next first one, which costs most tables their order.
     * The equation has no t in it, so moving c prevents that and changes nothing else. */
    table->c[table->stages - 1] = 0.5;
    void *stepper = ERKStepCreate(slope, 0, state, context);
    int failed = !stepper || N_VEnableFusedOps_Serial(state, 1) || ERKStepSetUserData(stepper, &m) ||
                 ERKStepSetErrFile(stepper, NULL) ||
                 ERKStepSetTable(stepper, table) || ERKStepSetFixedStep(stepper, duration / steps);
    double t;
    for (int64_t step = 0; step < steps && !failed; step++) {
        int status = ERKStepEvolve(stepper, duration, state, &t, ARK_ONE_STEP);
        /* This is how an unstable run ends. The caller sees that in the state. */
        if (status == ARK_TOO_MUCH_ACC) break;
        failed = status < 0;
    }
    ERKStepFree(&stepper);
    table->stages = stages;
    ARKodeButcherTable_Free(table);
    N_VDestroy(state);
    SUNContext_Free(&context);
    return failed ? -1 : m.solves;
}

int64_t central_run(int32_t n, const product *minus_stiffness, cholesky *mass, double duration, int64_t steps,
                    double *y) {
    model m = {n, minus_stiffness, mass, 0};
    double dt = duration / steps, *u = y, *v = y + n, *a = malloc(n * sizeof *a);
    int failed = !a;
    for (int64_t step = 0; step <= steps && !failed; step++) {
        failed = accelerate(&m, u, a);
        double kick = step == 0 || step == steps ? dt / 2 : dt, drift = step < steps ? dt : 0;
        for (int32_t i = 0; i < n; i++) {
            v[i] += kick * a[i];
            u[i] += drift * v[i];
        }
    }
    free(a);
    return failed ? -1 : m.solves;
}
