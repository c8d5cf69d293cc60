/* What the tests of geometries and spaces share. */
#ifndef SPLINES_H
#define SPLINES_H

#include "check.h"

#define PI 3.14159265358979323846

/* u(x) = x, for a space with one component for each coordinate. */
static inline int32_t position(int64_t count, int32_t dimension, const double *points, int32_t width,
                               double *values, void *user) {
    (void)user;
    memcpy(values, points, (size_t)(count * width) * sizeof *values);
    return width != dimension;
}

/* Every value is the number that `user` points to. */
static inline int32_t uniform(int64_t count, int32_t dimension, const double *points, int32_t width,
                              double *values, void *user) {
    (void)dimension, (void)points;
    for (int64_t i = 0; i < count * width; i++) values[i] = *(double *)user;
    return 0;
}

/* The box from x0 to x1 along x, and from 0 to 1 along the other axes. */
static inline galpha_patch *block(int32_t dimension, double x0, double x1) {
    const int32_t degrees[] = {1, 1, 1};
    const int64_t counts[] = {4, 4, 4};
    const double knots[] = {0, 0, 1, 1, -5, -5, 3, 3, 0, 0, 1e-3, 1e-3};
    double points[24];
    for (int corner = 0; corner < 1 << dimension; corner++)
        for (int axis = 0; axis < dimension; axis++)
            points[corner * dimension + axis] = axis ? corner >> axis & 1 : corner & 1 ? x1 : x0;
    galpha_patch *patch;
    OK(galpha_patch_new(dimension, degrees, counts, knots, dimension, 1 << dimension, points, NULL, &patch));
    return patch;
}

/* Two unit boxes side by side. The second is mirrored. */
static inline galpha_geometry *two_blocks(int32_t dimension) {
    galpha_patch *left = block(dimension, 0, 1), *right = block(dimension, 2, 1);
    const galpha_patch *patches[] = {left, right};
    galpha_geometry *geometry;
    OK(galpha_geometry_new(2, patches, &geometry));
    galpha_patch_free(left);
    galpha_patch_free(right);
    return geometry;
}

/* Takes the geometry over. */
static inline galpha_space *space_on(galpha_geometry *geometry, int32_t degree, int32_t subdivisions,
                                     int32_t components, int64_t *n) {
    galpha_space *space;
    OK(galpha_space_new(geometry, degree, subdivisions, components, &space));
    galpha_geometry_free(geometry);
    OK(galpha_space_size(space, n));
    return space;
}

#endif
