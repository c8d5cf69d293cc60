/* Writes the files that tests/vtk/check.py reads, and tries what must be refused. */
#include "splines.h"

static void write_position(galpha_geometry *geometry, int32_t components, const char *path) {
    int64_t n;
    galpha_space *space = space_on(geometry, 2, 2, components, &n);
    double *fields = malloc(2 * (size_t)n * sizeof *fields);
    OK(galpha_space_project(space, position, NULL, n, fields));
    for (int64_t i = 0; i < n; i++) fields[n + i] = 2 * fields[i];
    OK(galpha_space_write_vtk(space, path, 6, "x, <twice> & \"more\"", 2 * n, fields));
    REFUSED(galpha_space_write_vtk(space, path, 0, "x,x", 2 * n, fields), GALPHA_ERROR_ARGUMENT, "two fields");
    REFUSED(galpha_space_write_vtk(space, path, 0, "x,", 2 * n, fields), GALPHA_ERROR_ARGUMENT, "not empty");
    REFUSED(galpha_space_write_vtk(space, path, 0, "x", 2 * n, fields), GALPHA_ERROR_ARGUMENT, "1 named");
    REFUSED(galpha_space_write_vtk(space, path, INT32_MAX, "x", n, fields), GALPHA_ERROR_MEMORY, "fewer parts");
    REFUSED(galpha_space_write_vtk(space, "x.vtk", 0, "x", n, fields), GALPHA_ERROR_ARGUMENT, "end in .vtu");
    free(fields);
    galpha_space_free(space);
}

static void write_series(void) {
    int64_t n;
    galpha_space *space = space_on(two_blocks(2), 1, 1, 2, &n);
    galpha_series *series;
    double x[12], u[12];
    OK(galpha_space_project(space, position, NULL, n, x));
    REFUSED(galpha_series_new(space, "no folder/a.pvd", 0, &series), GALPHA_ERROR_IO, "no folder");
    OK(galpha_series_new(space, "R&D series.pvd", 0, &series));
    galpha_space_free(space);
    const double times[] = {-1, 1e-7, 2.5};
    for (int frame = 0; frame < 3; frame++) {
        for (int i = 0; i < 12; i++) u[i] = times[frame] * x[i];
        OK(galpha_series_write(series, times[frame], "u", n, u));
        REFUSED(galpha_series_write(series, times[frame], "u", n, u), GALPHA_ERROR_ARGUMENT, "later");
        u[3] = NAN;
        REFUSED(galpha_series_write(series, 9, "u", n, u), GALPHA_ERROR_ARGUMENT, "entry 3");
    }
    galpha_series_free(series);
}

int main(void) {
    galpha_geometry *bar, *ring, *donut;
    OK(galpha_geometry_interval(-1, 2, &bar));
    OK(galpha_geometry_annulus(1, 2, 2 * PI, 0, &ring));
    OK(galpha_geometry_donut(&donut));
    write_position(bar, 1, "bar.vtu");
    write_position(ring, 2, "ring.vtu");
    write_position(donut, 3, "donut.vtu");
    write_position(two_blocks(3), 3, "mirrored.vtu");
    write_series();
    return finish();
}
