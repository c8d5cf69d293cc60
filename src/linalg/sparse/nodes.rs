//! Finding the nodes of a finite element model in its matrix.

use crate::linalg::{Csr, entries};

/// The unknowns per node of plane solids, of solids and plane frames, and of shells and space frames.
const NODE_SIZES: [usize; 3] = [2, 3, 6];
/// The time to find a block and its rows of the vectors, as the bytes that could be read meanwhile.
const BLOCK_OVERHEAD: usize = 12;
/// About this many nodes are looked at to judge a block size.
const SAMPLE: usize = 2000;

/// How the unknowns are grouped, and what couples two groups.
pub(super) struct Nodes {
    /// The most unknowns in a node. Supports may have removed some.
    pub(super) size: usize,
    /// Whether each block is a multiple of the identity, as in the consistent mass of a solid.
    pub(super) scalar: bool,
    /// The first unknown of each node, and then the number of unknowns.
    pub(super) starts: Vec<u32>,
    pub(super) of_unknown: Vec<u32>,
}

/// The number of interleaved copies of one matrix that `matrix` consists of: 3, 2 or 1.
pub(crate) fn copies(matrix: &Csr) -> usize {
    let is_copy = |i: usize, count: usize| {
        let shift = i % count;
        let ((columns, values), (first_columns, first_values)) =
            (entries::row(matrix, i), entries::row(matrix, i - shift));
        columns.len() == first_columns.len()
            && columns
                .iter()
                .zip(first_columns)
                .all(|(&j, &first)| j == first + shift as u32 && (first as usize).is_multiple_of(count))
            && values
                .iter()
                .zip(first_values)
                .all(|(a, first)| (a - first).abs() <= 4.0 * f64::EPSILON * first.abs())
    };
    let n = matrix.rows();
    [3, 2]
        .into_iter()
        .find(|&count| n.is_multiple_of(count) && (0..n).all(|i| is_copy(i, count)))
        .unwrap_or(1)
}

/// The share of their columns that two rows have in common.
fn likeness(a: &[u32], b: &[u32]) -> f64 {
    if a == b {
        return 1.0;
    }
    let (mut i, mut j, mut shared) = (0, 0, 0);
    while let (Some(left), Some(right)) = (a.get(i), b.get(j)) {
        shared += usize::from(left == right);
        i += usize::from(left <= right);
        j += usize::from(right <= left);
    }
    shared as f64 / (a.len() + b.len() - shared) as f64
}

impl Nodes {
    /// The grouping whose product reads the fewest bytes.
    pub(super) fn find(matrix: &Csr) -> Self {
        let n = matrix.rows();
        let copies = copies(matrix);
        let even = Self::new(copies, true, (0..=n as u32).step_by(copies).collect());
        if copies > 1 {
            return even;
        }
        let columns = |i| entries::row(matrix, i).0;
        let likeness: Vec<f64> = (1..n).map(|i| likeness(columns(i - 1), columns(i))).collect();
        let mut best = ((matrix.nnz() * (size_of::<f64>() + BLOCK_OVERHEAD)) as f64, even);
        for size in NODE_SIZES.into_iter().filter(|&size| size <= n) {
            let nodes = Self::new(size, false, cut(&likeness, size));
            let cost = nodes.blocks(matrix) * (size * size * size_of::<f64>() + BLOCK_OVERHEAD) as f64;
            if cost < best.0 {
                best = (cost, nodes);
            }
        }
        best.1
    }

    fn new(size: usize, scalar: bool, starts: Vec<u32>) -> Self {
        let owners =
            (0..).zip(starts.windows(2)).flat_map(|(node, ends)| (ends[0]..ends[1]).map(move |_| node));
        Self { size, scalar, of_unknown: owners.collect(), starts }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn unknowns(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// Lists, in order, the nodes that `node` is coupled to.
    pub(super) fn neighbours(&self, matrix: &Csr, node: usize, found: &mut Vec<u32>) {
        found.clear();
        let mut previous: &[u32] = &[];
        for i in self.unknowns(node).take(if self.scalar { 1 } else { self.size }) {
            let columns = entries::row(matrix, i).0;
            if std::mem::replace(&mut previous, columns) != columns {
                found.extend(columns.iter().map(|&j| self.of_unknown[j as usize]));
                found.dedup();
            }
        }
        found.sort();
        found.dedup();
    }

    /// An estimate of the number of blocks.
    fn blocks(&self, matrix: &Csr) -> f64 {
        let sample = (0..self.count()).step_by((self.count() / SAMPLE) | 1);
        let (looked_at, mut found) = (sample.len(), Vec::new());
        let blocks = sample.map(|node| {
            self.neighbours(matrix, node, &mut found);
            found.len()
        });
        blocks.sum::<usize>() as f64 * self.count() as f64 / looked_at as f64
    }
}

/// Cuts the unknowns into runs of at most `size`, parting rows that are as unlike as can be.
/// `likeness[i]` compares rows `i` and `i + 1`.
fn cut(likeness: &[f64], size: usize) -> Vec<u32> {
    /// Where the pattern gives no hint, fewer nodes are better.
    const PER_CUT: f64 = 0.05;
    let n = likeness.len() + 1;
    // The least cost of cutting before each unknown, and the cut before that.
    let mut best = vec![(0.0_f64, 0); n + 1];
    for end in 1..=n {
        let start = (end.saturating_sub(size)..end)
            .min_by(|&a, &b| best[a].0.total_cmp(&best[b].0))
            .unwrap_or_default();
        best[end] = (best[start].0 + PER_CUT + likeness.get(end - 1).unwrap_or(&0.0), start);
    }
    let cuts = std::iter::successors(Some(n), |&end| (end > 0).then(|| best[end].1));
    let mut starts: Vec<u32> = cuts.map(|start| start as u32).collect();
    starts.reverse();
    starts
}
