/* Runs a model from Matrix Market files under a sudden unit load on one unknown, and writes that unknown's
 * history as CSV. */
#include <string.h>

#include "support.h"

static const char USAGE[] =
    "usage: matrices MASS.mtx STIFFNESS.mtx [DAMPING.mtx] [options]\n"
    "  --unknown I    the loaded unknown, counted from 0 (default: the middle one)\n"
    "  --order N      2, 4, 6 or 8 (default: 4)\n"
    "  --step DT      the time step (default: automatic)\n"
    "  --duration T   the end time (default: 10,000 steps)\n"
    "  --rows N       the intervals in the history (default: 1000)\n"
    "  --output FILE  (default: history.csv)\n";

typedef struct {
    const char *files[3], *output;
    double unknown, order, step, duration, rows;
} options;

typedef struct {
    FILE *csv;
    int64_t unknown;
    double duration;
    int tenths_shown;
} history;

static void refuse(const char *argument, const char *cause) {
    fprintf(stderr, "error: %s %s\n%s", argument, cause, USAGE);
    exit(2);
}

static double number(const char *name, const char *text, int whole) {
    char *end;
    const double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0 && value < 1e300)) refuse(name, "needs a number of 0 or more");
    if (whole && (value > 2e9 || value != (int32_t)value)) refuse(name, "needs a whole number");
    return value;
}

static options parse(int argc, char **argv) {
    options given = {.output = "history.csv", .unknown = -1, .order = 4, .rows = 1000};
    for (int i = 1, files = 0; i < argc; i++) {
        const char *name = argv[i];
        if (strncmp(name, "--", 2) != 0 && files < 3) given.files[files++] = name;
        else if (++i == argc) refuse(name, "is not understood");
        else if (!strcmp(name, "--unknown")) given.unknown = number(name, argv[i], 1);
        else if (!strcmp(name, "--order")) given.order = number(name, argv[i], 1);
        else if (!strcmp(name, "--step")) given.step = number(name, argv[i], 0);
        else if (!strcmp(name, "--duration")) given.duration = number(name, argv[i], 0);
        else if (!strcmp(name, "--rows")) given.rows = number(name, argv[i], 1);
        else if (!strcmp(name, "--output")) given.output = argv[i];
        else refuse(name, "is not understood");
    }
    if (!given.files[1]) refuse("a mass and a stiffness file", "are needed");
    if (given.rows < 1) refuse("--rows", "must be 1 or more");
    return given;
}

static int32_t sudden_load(double t, int32_t derivative, int64_t n, double *out, void *user) {
    (void)t, (void)derivative, (void)n;
    out[((history *)user)->unknown] = 1;
    return 0;
}

static int32_t write_row(double t, int64_t step, int64_t n, const double *u, const double *v, const double *a,
                         void *user) {
    history *log = user;
    const int64_t i = log->unknown;
    (void)n;
    if (10 * t >= (log->tenths_shown + 1) * log->duration) {
        log->tenths_shown = (int)(10 * t / log->duration);
        fprintf(stderr, "%3d%%  t = %-12.6g step %lld\n", 10 * log->tenths_shown, t, (long long)step);
    }
    return fprintf(log->csv, "%.12g,%.12g,%.12g,%.12g\n", t, u[i], v[i], a[i]) < 0;
}

int main(int argc, char **argv) {
    const options given = parse(argc, argv);
    galpha_operator *matrices[3] = {NULL};
    for (int i = 0; i < 3 && given.files[i]; i++)
        check(galpha_operator_read_matrix_market(given.files[i], &matrices[i]));

    galpha_integrator *integrator;
    int64_t n;
    double dt;
    check(galpha_integrator_new(matrices[0], matrices[2], matrices[1], &integrator));
    check(galpha_integrator_size(integrator, &n));
    history log = {.unknown = given.unknown < 0 ? n / 2 : (int64_t)given.unknown};
    if (log.unknown >= n) refuse("--unknown", "lies beyond the last unknown");
    check(galpha_integrator_set_order(integrator, (int32_t)given.order));
    check(galpha_integrator_set_force(integrator, sudden_load, 0, &log));
    if (given.step > 0) check(galpha_integrator_set_time_step(integrator, given.step));
    check(galpha_integrator_time_step(integrator, &dt));
    log.duration = given.duration > 0 ? given.duration : 10000 * dt;
    printf("%lld unknowns, order %g, %.0f steps of %.4g\n", (long long)n, given.order, log.duration / dt, dt);

    const int64_t count = (int64_t)given.rows + 1;
    double *times = malloc((size_t)count * sizeof *times), *rest = calloc((size_t)n, sizeof *rest);
    if (!times || !rest) refuse("the model or --rows", "is too large for the memory");
    for (int64_t row = 0; row < count; row++) times[row] = log.duration * ((double)row / given.rows);
    check(galpha_integrator_observe_at(integrator, count, times, write_row, GALPHA_OBSERVE_ACCELERATION, &log));
    check(galpha_integrator_start(integrator, 0.0, n, rest, rest));

    log.csv = fopen(given.output, "w");
    if (log.csv) fputs("t,u,v,a\n", log.csv);
    const galpha_status status = log.csv ? galpha_integrator_advance_to(integrator, log.duration) : GALPHA_OK;
    if (!log.csv || fclose(log.csv) || status == GALPHA_ERROR_STOPPED) {
        perror(given.output);
        return EXIT_FAILURE;
    }
    check(status);
    printf("wrote the history of unknown %lld to %s\n", (long long)log.unknown, given.output);

    free(times);
    free(rest);
    galpha_integrator_free(integrator);
    for (int i = 0; i < 3; i++) galpha_operator_free(matrices[i]);
    return EXIT_SUCCESS;
}
