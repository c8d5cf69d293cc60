/* galpha: explicit high-order generalized-alpha time stepping for M u'' + C u' + K u = F(t).
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Rules for every call:
 * - A status of 0 is success. After any other, galpha_last_error() says what was wrong, and the handle
 *   is as it was. A failed step leaves the last good state. A failed constructor sets *out to NULL.
 * - A pointer that is not NULL must point to what its type and its length say. NULL is refused, except
 *   for an empty array and where a call allows it.
 * - Indices count from 0 unless a flag says otherwise.
 * - Inputs are copied. Handles share what they need, so free them in any order. Freeing NULL does nothing.
 * - A callback runs only on the thread that made the call, returns non-zero to stop it, and must not
 *   unwind or jump out. Its `user` pointer must stay valid while any handle can still call it.
 * - Different handles may be used from different threads at once.
 *
 * Generated from src/capi by `make header`. */

#ifndef GALPHA_H
#define GALPHA_H

#include <stdint.h>

// The major version of this header.
#define GALPHA_VERSION_MAJOR 0

// The minor version of this header.
#define GALPHA_VERSION_MINOR 1

// The patch version of this header.
#define GALPHA_VERSION_PATCH 0

// The version of this header as one number, to compare with `galpha_version`.
#define GALPHA_VERSION (((GALPHA_VERSION_MAJOR * 10000) + (GALPHA_VERSION_MINOR * 100)) + GALPHA_VERSION_PATCH)

// The library chooses, from what the operator brings, its structure and the predicted fill.
#define GALPHA_SOLVER_AUTOMATIC 0

// Division by a diagonal matrix.
#define GALPHA_SOLVER_DIVISION 1

// A sparse Cholesky factorisation.
#define GALPHA_SOLVER_CHOLESKY 2

// Conjugate gradients, preconditioned by the diagonal.
#define GALPHA_SOLVER_JACOBI 3

// Conjugate gradients, preconditioned by IC(0), which is shifted if it breaks down.
#define GALPHA_SOLVER_INCOMPLETE_CHOLESKY 4

// Conjugate gradients with the operator's preconditioner: the host's, or that of a spline mass.
#define GALPHA_SOLVER_OWN_PRECONDITIONER 5

// The solve attached by `galpha_operator_with_solve`.
#define GALPHA_SOLVER_HOST_SOLVE 6

// Conjugate gradients with no preconditioner.
#define GALPHA_SOLVER_UNPRECONDITIONED 7

// A square matrix, stored or matrix-free. It never changes, so threads may share it.
typedef struct galpha_operator galpha_operator;

// Solves M x = b for a symmetric positive definite M, as the integrator does. Each setter prepares the
// solve again. One thread may use it at a time.
typedef struct galpha_solver galpha_solver;

// `GALPHA_OK`, or one of the `GALPHA_ERROR_` codes. Later versions may add codes.
typedef int32_t galpha_status;

// Success.
#define GALPHA_OK 0

// An argument is NULL, of the wrong size, out of range or not finite.
#define GALPHA_ERROR_ARGUMENT 1

// The call is not valid at this point, such as a step before the start.
#define GALPHA_ERROR_SEQUENCE 2

// A matrix lacks a property that the method needs, such as symmetry or definiteness.
#define GALPHA_ERROR_MODEL 3

// The time step lies above the stability limit.
#define GALPHA_ERROR_UNSTABLE 4

// The solution left the range of numbers.
#define GALPHA_ERROR_BLOW_UP 5

// An iteration did not reach its tolerance.
#define GALPHA_ERROR_NO_CONVERGENCE 6

// A callback returned non-zero, or gave a number that is not finite.
#define GALPHA_ERROR_CALLBACK 7

// An observer asked for the run to stop. The run can go on from there.
#define GALPHA_ERROR_STOPPED 8

// A file could not be read or written.
#define GALPHA_ERROR_IO 9

// The content of a file or a checkpoint is malformed.
#define GALPHA_ERROR_FORMAT 10

// A geometry is folded, or its patches do not fit together.
#define GALPHA_ERROR_GEOMETRY 11

// The request is too large for the memory or for a documented limit.
#define GALPHA_ERROR_MEMORY 12

// The handle is in use, by the call that this callback belongs to or by another thread.
#define GALPHA_ERROR_BUSY 13

// The request is well formed, but the library does not offer it.
#define GALPHA_ERROR_UNSUPPORTED 14

// A fault in the library itself. Free the handle, and please report the message.
#define GALPHA_ERROR_INTERNAL 15

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library in use, in the form of `GALPHA_VERSION`.
int32_t galpha_version(void);

// Sets the number of threads for the whole process. Results do not depend on it. 0 restores the default:
// the environment's GALPHA_NUM_THREADS, or else the number of processors.
galpha_status galpha_set_threads(int32_t count);

// The number of threads that large problems use.
galpha_status galpha_threads(int32_t *count);

// Chooses a method for `mass` and prepares it.
galpha_status galpha_solver_new(const struct galpha_operator *mass, struct galpha_solver **out);

// Frees a solver.
void galpha_solver_free(struct galpha_solver *solver);

// Overrides the automatic choice with a `GALPHA_SOLVER_` constant.
galpha_status galpha_solver_set_method(struct galpha_solver *solver, int32_t method);

// Sets the relative residual at which an iteration stops, from 1e-16 to below 1. The default is 1e-12.
galpha_status galpha_solver_set_tolerance(struct galpha_solver *solver, double tolerance);

// Sets the number of iterations after which a solve fails. The default is 10000.
galpha_status galpha_solver_set_max_iterations(struct galpha_solver *solver, int32_t count);

// Holds `count` unknowns at zero and leaves their equations out, in place of any fixed before.
galpha_status galpha_solver_set_fixed(struct galpha_solver *solver, int64_t count, const int64_t *unknowns);

// The method in use: a `GALPHA_SOLVER_` constant other than `GALPHA_SOLVER_AUTOMATIC`.
galpha_status galpha_solver_method(const struct galpha_solver *solver, int32_t *method);

// Solves M x = b. `x` holds the first guess (zeros will do), is left as it was by a failure, and may not
// overlap `b`. `iterations` may be NULL, and is 0 for a direct method.
galpha_status galpha_solver_solve(struct galpha_solver *solver,
                                  int64_t n,
                                  const double *b,
                                  double *x,
                                  int32_t *iterations);

// The message of this thread's last failed call, or "" if there was none. It is UTF-8, never NULL, and
// valid until the next call fails on this thread.
const char *galpha_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* GALPHA_H */
