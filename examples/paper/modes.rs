//! The exact modes of a spline space on the unit interval, by dense linear algebra of its own.

use galpha::Result;
use galpha::iga::{Geometry, Space};
use galpha::linalg::Operator;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn product(operator: &Operator, x: &[f64]) -> Result<Vec<f64>> {
    let mut y = vec![0.0; x.len()];
    operator.apply(x, &mut y)?;
    Ok(y)
}

pub fn scaled(factor: f64, x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| factor * x).collect()
}

/// The unknowns on the whole boundary.
pub fn boundary(space: &Space) -> Result<Vec<usize>> {
    Ok(space.dirichlet(&space.geometry().boundary("all")?, None)?.unknowns().to_vec())
}

pub struct Mode {
    pub omega: f64,
    /// Coefficients with both ends at zero, and an L2 norm of 1.
    pub shape: Vec<f64>,
}

/// The rows of L, where L Lᵀ is the operator without its first and last unknown.
fn cholesky(operator: &Operator) -> Result<Vec<Vec<f64>>> {
    let n = operator.size() - 2;
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for i in 0..n {
        let unit: Vec<f64> = (0..n + 2).map(|j| f64::from(j == i + 1)).collect();
        let (column, mut row) = (product(operator, &unit)?, vec![0.0; n]);
        (0..i).for_each(|j| row[j] = (column[j + 1] - dot(&row[..j], &rows[j][..j])) / rows[j][j]);
        row[i] = (column[i + 1] - dot(&row, &row)).sqrt();
        rows.push(row);
    }
    Ok(rows)
}

/// Rotates pairs of vectors until all are orthogonal: Hestenes' one-sided Jacobi method.
fn orthogonalise(vectors: &mut [Vec<f64>]) {
    let mut has_rotated = true;
    while std::mem::take(&mut has_rotated) {
        for j in 1..vectors.len() {
            let (earlier, later) = vectors.split_at_mut(j);
            let b = &mut later[0];
            for a in earlier {
                let [aa, bb, ab] = a
                    .iter()
                    .zip(&*b)
                    .fold([0.0; 3], |[aa, bb, ab], (a, b)| [aa + a * a, bb + b * b, ab + a * b]);
                if ab * ab > 1e-29 * aa * bb {
                    let (sin, cos) = (0.5 * (2.0 * ab / (aa - bb)).atan()).sin_cos();
                    for (a, b) in a.iter_mut().zip(b.iter_mut()) {
                        (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                    }
                    has_rotated = true;
                }
            }
        }
    }
}

/// The space, and its modes by rising frequency: entry j − 1 stands for sin(jπx).
pub fn of_interval(degree: usize, elements: usize) -> Result<(Space, Vec<Mode>)> {
    let space = Space::new(&Geometry::interval(0.0, 1.0)?, degree, elements, 1)?;
    let (l, r) = (cholesky(&space.mass(1.0)?)?, cholesky(&space.laplacian(1.0)?)?);
    let n = l.len();
    // With M = L Lᵀ and K = R Rᵀ, the frequencies are the singular values of L⁻¹ R.
    let column = |j: usize| {
        let mut x = vec![0.0; n];
        (0..n).for_each(|i| x[i] = (r[i][j] - dot(&l[i][..i], &x[..i])) / l[i][i]);
        x
    };
    let mut columns: Vec<_> = (0..n).map(column).collect();
    orthogonalise(&mut columns);
    let mode = |column: &Vec<f64>| {
        let (omega, mut shape) = (dot(column, column).sqrt(), vec![0.0; n + 2]);
        for i in (0..n).rev() {
            let known: f64 = (i + 1..n).map(|k| l[k][i] * shape[k + 1]).sum();
            shape[i + 1] = (column[i] / omega - known) / l[i][i];
        }
        Mode { omega, shape }
    };
    let mut modes: Vec<_> = columns.iter().map(mode).collect();
    modes.sort_by(|a, b| a.omega.total_cmp(&b.omega));
    Ok((space, modes))
}
