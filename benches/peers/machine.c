/* The two limits of the roofline, on one core. Compiled for this processor, with fused multiply-adds. */
#include <stdint.h>

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
enum { STREAMS = 4, CHAINS = 12 };

typedef double lanes __attribute__((vector_size(8 * LANES), aligned(8)));

/* Sums an array, in several streams as the kernels do. */
double machine_read(int64_t n, const double *values) {
    const lanes *registers = (const lanes *)values;
    int64_t length = n / LANES / STREAMS;
    lanes sums[STREAMS] = {0};
    for (int64_t i = 0; i < length; i++)
        for (int s = 0; s < STREAMS; s++) sums[s] += registers[s * length + i];
    double total = 0;
    for (int s = 0; s < STREAMS; s++)
        for (int lane = 0; lane < LANES; lane++) total += sums[s][lane];
    return total;
}

/* Does about `flops` operations as multiply-adds in registers. */
double machine_multiply_add(int64_t flops, double factor) {
    lanes chains[CHAINS];
    for (int c = 0; c < CHAINS; c++) chains[c] = (lanes){0} + (double)c;
    for (int64_t i = 0; i < flops / (2 * LANES * CHAINS); i++)
        for (int c = 0; c < CHAINS; c++) chains[c] = chains[c] * factor + factor;
    double total = 0;
    for (int c = 0; c < CHAINS; c++)
        for (int lane = 0; lane < LANES; lane++) total += chains[c][lane];
    return total;
}
