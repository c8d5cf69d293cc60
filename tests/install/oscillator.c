/* u'' + 4 u = 0, through a factorisation and an error, so that a library that lacks a part shows it. */
#include <galpha.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    galpha_operator *mass, *stiffness;
    galpha_integrator *run;
    double u[] = {1, 0}, v[] = {0, 0};
    if (galpha_operator_dense(2, (double[]){2, 1, 1, 2}, 0, &mass) ||
        galpha_operator_dense(2, (double[]){8, 4, 4, 8}, 0, &stiffness) ||
        galpha_integrator_new(mass, NULL, stiffness, &run) || galpha_integrator_set_time_step(run, 0.01) ||
        galpha_integrator_start(run, 0, 2, u, v) || galpha_integrator_advance_to(run, 1) ||
        galpha_integrator_state(run, 2, NULL, u, NULL, NULL))
        return fprintf(stderr, "%s\n", galpha_last_error()), 1;
    const double error = u[0] - -0.4161468365471424; /* cos 2 */
    if (!(error * error < 1e-14) || galpha_version() != GALPHA_VERSION) return 1;
    if (galpha_integrator_set_order(run, 3) != GALPHA_ERROR_ARGUMENT || !strstr(galpha_last_error(), "order")) return 1;
    printf("%d.%d.%d\n", GALPHA_VERSION_MAJOR, GALPHA_VERSION_MINOR, GALPHA_VERSION_PATCH);
    return 0;
}
