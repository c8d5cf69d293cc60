// A cantilever of Euler-Bernoulli beam elements, assembled with Eigen, under a sudden load at its tip. The answer is
// checked against the sum of its modes.
#include <Eigen/Dense>
#include <Eigen/Sparse>
#include <cstdio>
#include <cstdlib>

#include "galpha.hpp"

using Sparse = Eigen::SparseMatrix<double>;

constexpr int elements = 10, n = 2 * (elements + 1), tip = n - 2;
constexpr double h = 1.0 / elements, drag = 0.4;

/// Eigen's default layout is compressed sparse columns.
static galpha::Operator hand_over(Sparse matrix) {
    matrix.makeCompressed();
    return galpha::Operator::csc(galpha::Span(matrix.outerIndexPtr(), matrix.cols() + 1),
                                 galpha::Span(matrix.innerIndexPtr(), matrix.nonZeros()),
                                 galpha::Span(matrix.valuePtr(), matrix.nonZeros()));
}

/// A node's unknowns are its deflection, and its slope times h.
static Sparse assemble(const Eigen::Matrix4d &element) {
    std::vector<Eigen::Triplet<double>> triplets;
    for (int first = 0; first < tip; first += 2)
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++) triplets.emplace_back(first + i, first + j, element(i, j));
    Sparse matrix(n, n);
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    return matrix;
}

int main() try {
    const Eigen::Matrix4d inertia{{156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
    const Eigen::Matrix4d bending{{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    const Sparse mass = assemble(inertia * h / 420), stiffness = assemble(bending / (h * h * h));
    const Eigen::VectorXd load = Eigen::VectorXd::Unit(n, tip);

    galpha::Integrator run(hand_over(mass), hand_over(stiffness));
    run.fix({0, 1});
    run.set_rayleigh(drag, 0);
    run.add_load(load, galpha::Signal::callback([](double) { return 1.0; }));
    run.start();

    const auto free_part = [](const Sparse &matrix) { return matrix.toDense().bottomRightCorner(n - 2, n - 2).eval(); };
    const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> modes(free_part(stiffness), free_part(mass));
    const auto exact_deflection = [&](double t) {
        double sum = 0;
        for (int mode = 0; mode < n - 2; mode++) {
            const double square = modes.eigenvalues()[mode], omega = std::sqrt(square - drag * drag / 4);
            const double transient = std::cos(omega * t) + drag / (2 * omega) * std::sin(omega * t);
            sum +=
                std::pow(modes.eigenvectors()(tip - 2, mode), 2) / square * (1 - std::exp(-drag * t / 2) * transient);
        }
        return sum;
    };

    std::printf("    t   tip deflection   modal sum\n");
    Eigen::VectorXd u(n);
    bool agrees = true;
    for (double t = 0.25; t <= 2; t += 0.25) {
        run.advance_to(t);
        run.copy_state(u);
        std::printf("%5.2f   %14.7f   %9.7f\n", t, u[tip], exact_deflection(t));
        agrees = agrees && std::abs(u[tip] - exact_deflection(t)) < 1e-5;
    }
    return agrees ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const galpha::Error &error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return EXIT_FAILURE;
}
