/* A wave at order 4 in a process of its own, so that its peak memory is the library's alone.
 *
 *     wave GEOMETRY DEGREE SUBDIVISIONS STEP
 *
 * A STEP of 0 is automatic. Prints the unknowns, the seconds of the quickest step and the peak bytes. */
#define _POSIX_C_SOURCE 200809L
#include <galpha.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void check(galpha_status status) {
    if (status == GALPHA_OK) return;
    fprintf(stderr, "wave: %s\n", galpha_last_error());
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* getrusage would count the parent's memory from before the exec. */
static double peak_bytes(void) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    double kilobytes = NAN;
    while (status && fgets(line, sizeof line, status) && sscanf(line, "VmHWM: %lf", &kilobytes) != 1) {}
    if (status) fclose(status);
    return 1024 * kilobytes;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        fprintf(stderr, "usage: wave GEOMETRY DEGREE SUBDIVISIONS STEP\n");
        return 2;
    }
    galpha_geometry *geometry;
    galpha_space *space;
    galpha_operator *mass, *stiffness;
    galpha_integrator *integrator;
    int64_t n;
    check(galpha_geometry_read(argv[1], &geometry));
    check(galpha_space_new(geometry, atoi(argv[2]), atoi(argv[3]), 1, &space));
    check(galpha_space_mass(space, 1, &mass));
    check(galpha_space_laplacian(space, 1, &stiffness));
    check(galpha_operator_size(mass, &n));
    check(galpha_integrator_new(mass, NULL, stiffness, &integrator));
    if (atof(argv[4]) > 0) {
        check(galpha_integrator_set_stability_check(integrator, 0));
        check(galpha_integrator_set_time_step(integrator, atof(argv[4])));
    }

    /* A rough state, so that a finer mesh gets no easier first guess for its solves. */
    double *u = calloc(n, sizeof *u), *v = calloc(n, sizeof *v), quickest = INFINITY;
    if (!u || !v) return 1;
    for (int64_t i = 0; i < n; i++) u[i] = rand() / (double)RAND_MAX - 0.5;
    check(galpha_integrator_start(integrator, 0, n, u, v));
    double begin = now();
    for (int step = 0; step < 3 || now() < begin + 3; step++) {
        double start = now();
        check(galpha_integrator_step(integrator, 1));
        quickest = fmin(quickest, now() - start);
    }
    check(galpha_integrator_state(integrator, n, NULL, u, v, NULL));
    printf("%lld %g %.0f\n", (long long)n, quickest, peak_bytes());

    free(u);
    free(v);
    galpha_integrator_free(integrator);
    galpha_operator_free(stiffness);
    galpha_operator_free(mass);
    galpha_space_free(space);
    galpha_geometry_free(geometry);
    return 0;
}
