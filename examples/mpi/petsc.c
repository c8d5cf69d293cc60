/* A membrane whose M and K are PETSc Mats, with a PETSc PC to precondition the mass. No entry is copied.
 *
 *     mpirun -n 2 petsc [side [order [steps [file]]]]        PETSC_OPTIONS="-pc_type jacobi" picks another PC */
#include <petscksp.h>

#include "membrane.h"

/* A Mat, or else a PC, and two Vecs without storage, which borrow the library's arrays. */
typedef struct {
    Mat matrix;
    PC preconditioner;
    Vec x, y;
} linear_map;

static PetscErrorCode apply_to_one(const linear_map *map, const double *x, double *y) {
    PetscCall(VecPlaceArray(map->x, x));
    PetscCall(VecPlaceArray(map->y, y));
    const PetscErrorCode error =
        map->matrix ? MatMult(map->matrix, map->x, map->y) : PCApply(map->preconditioner, map->x, map->y);
    PetscCall(VecResetArray(map->x));
    PetscCall(VecResetArray(map->y));
    return error;
}

/* Goes on after a failure, since the other ranks are waiting in the next product. */
static int32_t apply(int64_t n, int32_t count, const double *x, double *y, void *user) {
    int32_t failed = 0;
    for (int32_t c = 0; c < count; c++) failed |= apply_to_one(user, x + c * n, y + c * n) != 0;
    return failed;
}

static PetscErrorCode assemble(PetscInt side, stencil entries, Mat *matrix) {
    PetscInt first, end;
    PetscCall(
        MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, side * side, side * side, 9, NULL, 8, NULL, matrix));
    PetscCall(MatGetOwnershipRange(*matrix, &first, &end));
    for (PetscInt row = first; row < end; row++) {
        const PetscInt x = row % side, y = row / side;
        for (PetscInt j = PetscMax(y - 1, 0); j < PetscMin(y + 2, side); j++)
            for (PetscInt i = PetscMax(x - 1, 0); i < PetscMin(x + 2, side); i++) {
                const double value = i == x && j == y ? entries.own : i == x || j == y ? entries.near : entries.across;
                PetscCall(MatSetValue(*matrix, row, j * side + i, value, INSERT_VALUES));
            }
    }
    PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

/* `map` must outlive the operator. */
static PetscErrorCode hand_over(linear_map *map, galpha_operator **out) {
    Vec diagonal;
    const PetscScalar *entries;
    PetscInt n;
    PetscCall(MatCreateVecs(map->matrix, NULL, &diagonal));
    PetscCall(MatGetDiagonal(map->matrix, diagonal));
    PetscCall(VecGetLocalSize(diagonal, &n));
    PetscCall(VecGetArrayRead(diagonal, &entries));
    check(galpha_operator_callback(n, entries, apply, map, out));
    PetscCall(VecRestoreArrayRead(diagonal, &entries));
    return VecDestroy(&diagonal);
}

int main(int argc, char **argv) {
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    const options given = read_options(argc, argv);

    Mat m, k;
    PC pc;
    Vec x, y;
    PetscInt first, end;
    PetscCall(assemble(given.side, mass_stencil(given.side), &m));
    PetscCall(assemble(given.side, STIFFNESS_STENCIL, &k));
    PetscCall(MatGetOwnershipRange(m, &first, &end));
    PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, end - first, PETSC_DECIDE, NULL, &x));
    PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, end - first, PETSC_DECIDE, NULL, &y));

    /* Each rank's block gets ILU(0), which is symmetric for a symmetric matrix. */
    PetscCall(PCCreate(PETSC_COMM_WORLD, &pc));
    PetscCall(PCSetOperators(pc, m, m));
    PetscCall(PCSetType(pc, PCBJACOBI));
    PetscCall(PCSetFromOptions(pc));
    PetscCall(PCSetUp(pc));
    PetscCall(PCSetUpOnBlocks(pc));

    linear_map of_mass = {m, NULL, x, y}, of_stiffness = {k, NULL, x, y}, of_preconditioner = {NULL, pc, x, y};
    galpha_operator *bare_mass, *mass, *stiffness;
    PetscCall(hand_over(&of_mass, &bare_mass));
    PetscCall(hand_over(&of_stiffness, &stiffness));
    check(galpha_operator_with_preconditioner(bare_mass, apply, &of_preconditioner, &mass));
    const int status = simulate(given, first, mass, stiffness);

    galpha_operator_free(bare_mass);
    galpha_operator_free(mass);
    galpha_operator_free(stiffness);
    PetscCall(PCDestroy(&pc));
    PetscCall(VecDestroy(&x));
    PetscCall(VecDestroy(&y));
    PetscCall(MatDestroy(&m));
    PetscCall(MatDestroy(&k));
    PetscCall(PetscFinalize());
    return status;
}
