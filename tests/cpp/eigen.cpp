// Eigen's vectors are arrays, unless they have gaps.
#include <Eigen/Core>

#include "check.hpp"

int main() {
    Eigen::Matrix2d table;
    table << 1, 2, 3, 4;
    const Operator matrix = Operator::dense(2, table, MatrixFlags::column_major);
    Eigen::VectorXd y = Eigen::VectorXd::Zero(3);
    matrix.apply(table.col(1), y.tail(2));
    ALL_CLOSE(y, 0, 0, 10, 22);

    const Eigen::MatrixXd larger = Eigen::MatrixXd::Ones(3, 3);
    THROWS(argument, "contiguous", matrix.apply(table.row(0)));
    THROWS(argument, "contiguous", Operator::dense(2, larger.topLeftCorner(2, 2)));
    return finish();
}
