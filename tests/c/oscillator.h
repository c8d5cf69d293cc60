/* u'' + c u' + k u = F, for the C tests of the integrator. */
#ifndef OSCILLATOR_H
#define OSCILLATOR_H

#include "check.h"

static inline galpha_operator *number(double value) {
    galpha_operator *matrix;
    OK(galpha_operator_csr_i32(1, 1, (int32_t[]){0, 1}, (int32_t[]){0}, &value, 0, &matrix));
    return matrix;
}

/* The operators are freed first, as any host may do. */
static inline galpha_integrator *oscillator(double c, double k, int32_t order, double dt) {
    galpha_operator *mass = number(1), *damping = c != 0 ? number(c) : NULL, *stiffness = number(k);
    galpha_integrator *integrator;
    OK(galpha_integrator_new(mass, damping, stiffness, &integrator));
    galpha_operator_free(mass);
    galpha_operator_free(damping);
    galpha_operator_free(stiffness);
    OK(galpha_integrator_set_order(integrator, order));
    OK(galpha_integrator_set_time_step(integrator, dt));
    return integrator;
}

static inline void start(galpha_integrator *integrator, double u, double v) {
    OK(galpha_integrator_start(integrator, 0, 1, &u, &v));
}

static inline double displacement_at(galpha_integrator *integrator, double t) {
    double u;
    OK(galpha_integrator_advance_to(integrator, t));
    OK(galpha_integrator_state(integrator, 1, NULL, &u, NULL, NULL));
    return u;
}

/* cos(omega t) in every entry, with `user` pointing to omega. */
static inline int32_t cosine(double t, int32_t derivative, int64_t n, double *out, void *user) {
    const double omega = *(double *)user, value = pow(omega, derivative) * cos(omega * t + derivative * acos(0));
    for (int64_t i = 0; i < n; i++) out[i] = value;
    return 0;
}

#endif
