/* What the C examples share: stopping on an error, and a clock. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "galpha.h"

static inline void check(galpha_status status) {
    if (status == GALPHA_OK) return;
    fprintf(stderr, "error: %s\n", galpha_last_error());
    exit(EXIT_FAILURE);
}

static inline double seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
