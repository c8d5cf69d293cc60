//! Test matrices, kept as plain triplets so that a reference product owes nothing to the library.

use galpha::linalg::{Layout, Operator};

#[derive(Clone, Debug)]
pub struct Triplets {
    pub n: usize,
    pub entries: Vec<(usize, usize, f64)>,
}

/// A number in (−1, 1) that looks random.
pub fn noise(seed: usize) -> f64 {
    let bits = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((bits ^ (bits >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
}

pub fn rough(n: usize) -> Vec<f64> {
    (0..n).map(noise).collect()
}

pub fn norm(x: &[f64]) -> f64 {
    x.iter().fold(0.0, |sum, entry| entry.hypot(sum))
}

pub fn product(operator: &Operator, x: &[f64]) -> Vec<f64> {
    let mut y = vec![f64::NAN; x.len()];
    operator.apply(x, &mut y).unwrap();
    y
}

/// All entries, by rows.
pub fn dense(operator: &Operator) -> Vec<f64> {
    let (n, csr) = (operator.size(), operator.to_csr().unwrap());
    let mut values = vec![0.0; n * n];
    for i in 0..n {
        for at in csr.row_starts()[i]..csr.row_starts()[i + 1] {
            values[i * n + csr.columns()[at] as usize] = csr.values()[at];
        }
    }
    values
}

#[derive(Clone, Copy, Debug)]
pub enum Coupling {
    /// Every unknown of a node with every one of its neighbours', as in a stiffness.
    Full,
    /// Each direction with itself only, as in a consistent mass.
    PerDirection,
}

impl Triplets {
    /// A positive definite matrix with the pattern of a grid of bricks, and `size` unknowns at each node.
    pub fn grid(cells: [usize; 3], size: usize, coupling: Coupling) -> Self {
        let [nx, ny, nz] = cells.map(|count| count + 1);
        let mut entries = Vec::new();
        for cell in 0..cells.iter().product() {
            let (x, y, z) = (cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]);
            let node = |corner: usize| x + corner % 2 + nx * (y + corner / 2 % 2 + ny * (z + corner / 4));
            let density = 1.5 + noise(cell);
            for (a, b) in (0..64_usize).map(|pair| (pair / 8, pair % 8)) {
                let mass = density / f64::from(1 << (a ^ b).count_ones());
                for (r, c) in (0..size * size).map(|pair| (pair / size, pair % size)) {
                    let lean = |corner, direction| 0.3 * noise(100 * cell + 8 * direction + corner);
                    let value = match coupling {
                        Coupling::Full => f64::from(r == c) * mass + lean(a, r) * lean(b, c),
                        Coupling::PerDirection if r == c => mass,
                        Coupling::PerDirection => continue,
                    };
                    entries.push((size * node(a) + r, size * node(b) + c, value));
                }
            }
        }
        Self { n: size * nx * ny * nz, entries }
    }

    /// Springs between neighbours, and one of stiffness `ground` at each unknown.
    pub fn chain(n: usize, ground: f64) -> Self {
        let spring = |i| {
            let k = 1.3 + noise(i);
            [(i - 1, i - 1, k), (i, i, k), (i - 1, i, -k), (i, i - 1, -k)]
        };
        Self { n, entries: (1..n).flat_map(spring).chain((0..n).map(|i| (i, i, ground))).collect() }
    }

    /// The matrix of the unknowns in `kept`, in that order.
    pub fn select(&self, kept: &[usize]) -> Self {
        let mut places = vec![None; self.n];
        kept.iter().enumerate().for_each(|(place, &i)| places[i] = Some(place));
        let entries = self.entries.iter().filter_map(|&(i, j, value)| Some((places[i]?, places[j]?, value)));
        Self { n: kept.len(), entries: entries.collect() }
    }

    pub fn map(&self, value: impl Fn(usize, usize, f64) -> f64) -> Self {
        Self {
            n: self.n,
            entries: self.entries.iter().map(|&(i, j, old)| (i, j, value(i, j, old))).collect(),
        }
    }

    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; self.n];
        self.entries.iter().for_each(|&(i, j, value)| y[i] += value * x[j]);
        y
    }

    pub fn stored(&self) -> Operator {
        let (rows, (columns, values)): (Vec<_>, (Vec<_>, Vec<_>)) =
            self.entries.iter().map(|&(i, j, value)| (i, (j, value))).unzip();
        Operator::from_triplets(self.n, &rows, &columns, &values, Layout::WHOLE).unwrap()
    }

    pub fn callback(&self, with_diagonal: bool) -> Operator {
        let diagonal = self.map(|i, j, value| f64::from(i == j) * value).times(&vec![1.0; self.n]);
        let own = self.clone();
        let product = move |_, x: &[f64], y: &mut [f64]| {
            x.chunks(own.n).zip(y.chunks_mut(own.n)).for_each(|(x, y)| y.copy_from_slice(&own.times(x)));
            Ok(())
        };
        Operator::from_fn(self.n, with_diagonal.then_some(&diagonal), product).unwrap()
    }
}
