// u'' + 4 u = 0, on enough unknowns for the library's threads.
#include <cmath>
#include <cstdio>
#include <galpha.hpp>

int main() {
    const std::vector<double> zeros(300000), ones(zeros.size(), 1), fours(zeros.size(), 4);
    galpha::set_threads(2);
    galpha::Integrator run(galpha::Operator::diagonal(ones), galpha::Operator::diagonal(fours));
    run.set_time_step(0.05);
    run.start(0, ones, zeros);
    run.advance_to(1);
    if (!(std::abs(run.state().u.back() - std::cos(2)) < 1e-5)) return 1;
    std::printf("%d.%d.%d\n", galpha::version() / 10000, galpha::version() / 100 % 100, galpha::version() % 100);
}
