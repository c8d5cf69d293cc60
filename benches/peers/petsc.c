/* PETSc's conjugate gradients with IC(0), to a relative residual in the plain norm, from zero. */
#include <petscksp.h>

#include "peers.h"

static PetscErrorCode set_up(const matrix *a, double tolerance, KSP *ksp) {
    Mat mat;
    PC pc;
    if (!PetscInitializeCalled) {
        PetscCall(PetscInitializeNoArguments());
        PetscCall(PetscPopSignalHandler());
    }
    if (a->upper)
        PetscCall(MatCreateSeqSBAIJWithArrays(PETSC_COMM_SELF, 1, a->rows, a->rows, a->starts, a->columns,
                                              a->values, &mat));
    else
        PetscCall(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, a->rows, a->rows, a->starts, a->columns, a->values,
                                            &mat));
    PetscCall(MatSetOption(mat, MAT_SPD, PETSC_TRUE));
    PetscCall(KSPCreate(PETSC_COMM_SELF, ksp));
    PetscCall(KSPSetOperators(*ksp, mat, mat));
    PetscCall(KSPSetType(*ksp, KSPCG));
    PetscCall(KSPSetNormType(*ksp, KSP_NORM_UNPRECONDITIONED));
    PetscCall(KSPSetTolerances(*ksp, tolerance, 0, PETSC_DEFAULT, 1000));
    PetscCall(KSPSetErrorIfNotConverged(*ksp, PETSC_TRUE));
    PetscCall(KSPGetPC(*ksp, &pc));
    PetscCall(PCSetType(pc, PCICC));
    PetscCall(KSPSetUp(*ksp));
    return MatDestroy(&mat);
}

static PetscErrorCode solve(KSP ksp, int32_t n, const double *b, double *x, PetscInt *iterations) {
    Vec load, solution;
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, b, &load));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, x, &solution));
    PetscCall(KSPSolve(ksp, load, solution));
    PetscCall(KSPGetIterationNumber(ksp, iterations));
    PetscCall(VecDestroy(&load));
    return VecDestroy(&solution);
}

/* The arrays of `a` must outlive the solver. */
KSP petsc_new(const matrix *a, double tolerance) {
    KSP ksp;
    return set_up(a, tolerance, &ksp) ? NULL : ksp;
}

/* Returns the iterations. */
int32_t petsc_solve(KSP ksp, int32_t n, const double *b, double *x) {
    PetscInt iterations = 0;
    return solve(ksp, n, b, x, &iterations) ? -1 : iterations;
}

void petsc_free(KSP ksp) { KSPDestroy(&ksp); }

void petsc_finish(void) {
    if (PetscInitializeCalled) PetscFinalize();
}
