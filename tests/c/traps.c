/* A host that traps on floating-point exceptions gets statuses, not signals, and keeps its own mode. */
#define _GNU_SOURCE
#include <fenv.h>

#include "check.h"

int main(void) {
#if defined(__GLIBC__)
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    feenableexcept(traps);
    fesetround(FE_UPWARD);
    volatile double one = 1, tiny = 1e-30;
    const double rounded_up = one + tiny;

    galpha_geometry *donut;
    galpha_space *space;
    galpha_operator *mass, *stiffness;
    galpha_integrator *run;
    int64_t n;
    OK(galpha_geometry_donut(&donut));
    OK(galpha_space_new(donut, 2, 2, 1, &space));
    OK(galpha_space_mass(space, 1, &mass));
    OK(galpha_space_laplacian(space, 1, &stiffness));
    OK(galpha_space_size(space, &n));
    OK(galpha_integrator_new(mass, NULL, stiffness, &run));
    double *u = calloc((size_t)n, sizeof *u);
    u[0] = 1;
    OK(galpha_integrator_start(run, 0, n, u, u));
    OK(galpha_integrator_step(run, 3));
    OK(galpha_integrator_set_stability_check(run, 0));
    OK(galpha_integrator_set_time_step(run, 1e30));
    REFUSED(galpha_integrator_step(run, 100), GALPHA_ERROR_BLOW_UP, "");
    CHECK(one + tiny == rounded_up);

    free(u);
    galpha_integrator_free(run);
    galpha_operator_free(stiffness);
    galpha_operator_free(mass);
    galpha_space_free(space);
    galpha_geometry_free(donut);
#else
    puts("skipped: enabling traps needs glibc");
#endif
    return finish();
}
