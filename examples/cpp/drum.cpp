// A round drum of cubic splines, ringing in its second axisymmetric mode, J0(k r) cos(k t).
#include <math.h>

#include <cstdio>
#include <cstdlib>

#include "galpha.hpp"

int main() try {
    constexpr double pi = 3.14159265358979323846, k = 5.520078110286311;  // the second zero of J0
    const auto exact = [](double t) {
        return [t](galpha::Span<const double> x) { return j0(k * hypot(x[0], x[1])) * cos(k * t); };
    };

    const galpha::Space space =
        galpha::Space::with_refinements(galpha::Geometry::annulus(0, 1, 2 * pi), {{3, 16}, {2, 1}});
    galpha::Integrator run(space.mass(), space.laplacian());
    run.fix_boundary(space, "outer");
    run.start(0, space.project_with_boundary("outer", 0, exact(0)), std::vector<double>(space.size()));

    bool agrees = true;
    run.observe_at({0.5, 1, 1.5, 2}, [&](const galpha::StateView &now) {
        const double error = space.l2_error(now.u, exact(now.t));
        std::printf("t = %.1f   step %4lld   L2 error %.1e\n", now.t, static_cast<long long>(now.step), error);
        agrees = agrees && error < 2e-5;
    });
    run.advance_to(2);
    return agrees ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const galpha::Error &error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return EXIT_FAILURE;
}
