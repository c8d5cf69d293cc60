//! Compressed sparse rows from the entries of the patches.

use std::collections::HashMap;
use std::ops::Range;

use rayon::prelude::*;

use super::local::{Entries, Place};
use crate::error::{Result, error, try_zeros};
use crate::iga::discretisation::{Discretisation, PatchSpace};
use crate::linalg::{Csr, Kernel, MAX_WIDTH, Storage, entries, parallel};
use crate::spline::{KnotVector, lattice, padded};

const PIECE_NODES: usize = 512;

/// For each function of one direction, those that share an element with it.
fn neighbours(knots: &KnotVector) -> Vec<Range<usize>> {
    let mut ranges = vec![Range { start: usize::MAX, end: 0 }; knots.function_count()];
    for span in knots.spans() {
        let functions = span - knots.degree()..span + 1;
        ranges[functions.clone()]
            .iter_mut()
            .for_each(|range| *range = range.start.min(functions.start)..functions.end);
    }
    ranges
}

/// Which functions of a patch overlap.
struct Pattern<'a> {
    patch: &'a PatchSpace,
    counts: [usize; 3],
    neighbours: [Vec<Range<usize>>; 3],
}

impl<'a> Pattern<'a> {
    fn new(patch: &'a PatchSpace) -> Self {
        let absent = std::iter::once(0..1).collect();
        Self { patch, counts: patch.counts(), neighbours: padded(patch.knots.iter().map(neighbours), absent) }
    }

    fn place(&self, index: usize) -> Place {
        let [n0, n1, _] = self.counts;
        [index % n0, index / n0 % n1, index / n0 / n1]
    }

    fn index(&self, [i, j, k]: Place) -> usize {
        i + self.counts[0] * (j + self.counts[1] * k)
    }

    fn around(&self, place: Place) -> [Range<usize>; 3] {
        [0, 1, 2].map(|direction| self.neighbours[direction][place[direction]].clone())
    }

    fn weight(&self, [a, b]: [usize; 2]) -> f64 {
        self.patch.weights.as_ref().map_or(1.0, |weights| weights[a] * weights[b])
    }
}

/// The ordered pairs of different functions of a patch that have one node and overlap: that node, their places,
/// and the product of their weights.
pub(super) fn overlaps_within_nodes(patch: &PatchSpace) -> Vec<(usize, [Place; 2], f64)> {
    let pattern = Pattern::new(patch);
    let (mut met, mut overlaps) = (HashMap::<u32, Vec<Place>>::new(), Vec::new());
    let last = |direction: usize| pattern.counts[direction] - 1;
    let on_side =
        |place: &Place| (0..patch.knots.len()).any(|along| place[along] == 0 || place[along] == last(along));
    for place in lattice(pattern.counts.map(|count| 0..count)).filter(on_side) {
        let (node, around) = (patch.nodes[pattern.index(place)], pattern.around(place));
        let earlier = met.entry(node).or_default();
        for &other in earlier.iter().filter(|other| (0..3).all(|along| around[along].contains(&other[along])))
        {
            let weight = pattern.weight([place, other].map(|place| pattern.index(place)));
            overlaps.extend([[place, other], [other, place]].map(|places| (node as usize, places, weight)));
        }
        earlier.push(place);
    }
    overlaps
}

/// The functions of every node.
struct Incidence<'a> {
    patterns: Vec<Pattern<'a>>,
    starts: Vec<usize>,
    /// Each as its patch and its index there.
    functions: Vec<[u32; 2]>,
}

impl<'a> Incidence<'a> {
    fn new(discretisation: &'a Discretisation) -> Result<Self> {
        let what = "the pattern of the matrix";
        let all = || {
            discretisation.patches.iter().zip(0..).flat_map(|(patch, index)| {
                patch.nodes.iter().zip(0..).map(move |(&node, function)| (node as usize, [index, function]))
            })
        };
        let mut starts: Vec<usize> = try_zeros(what, discretisation.node_count + 2)?;
        all().for_each(|(node, _)| starts[node + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut functions = try_zeros(what, starts[starts.len() - 1])?;
        for (node, function) in all() {
            functions[starts[node + 1]] = function;
            starts[node + 1] += 1;
        }
        Ok(Self { patterns: discretisation.patches.iter().map(Pattern::new).collect(), starts, functions })
    }

    /// Each function of a node, as its patch, its index there and its place.
    fn functions(&self, node: usize) -> impl Iterator<Item = (usize, usize, Place)> {
        self.functions[self.starts[node]..self.starts[node + 1]].iter().map(|&[patch, index]| {
            (patch as usize, index as usize, self.patterns[patch as usize].place(index as usize))
        })
    }

    /// The nodes that overlap a node, in rising order. Returns whether they were met in that order, once each.
    fn columns(&self, node: usize, columns: &mut Vec<u32>) -> bool {
        columns.clear();
        for (patch, _, place) in self.functions(node) {
            let (pattern, [is, js, ks]) = (&self.patterns[patch], self.patterns[patch].around(place));
            for k in ks {
                for j in js.clone() {
                    columns.extend_from_slice(
                        &pattern.patch.nodes[pattern.index([is.start, j, k])..][..is.len()],
                    );
                }
            }
        }
        let in_order = columns.windows(2).fold(true, |rising, pair| rising & (pair[0] < pair[1]));
        if !in_order {
            columns.sort();
            columns.dedup();
        }
        in_order
    }

    /// Adds the entries of one component's row, which has `coupled` of them for each of the `columns`.
    fn add_row(
        &self,
        entries: &[Box<dyn Entries + '_>],
        (node, component, coupled): (usize, usize, usize),
        (columns, in_order): (&[u32], bool),
        (local, values): (&mut Vec<f64>, &mut [f64]),
    ) {
        let mut met = 0;
        for (patch, index, place) in self.functions(node) {
            let (pattern, around) = (&self.patterns[patch], self.patterns[patch].around(place));
            let [is, js, ks] = &around;
            let count = is.len() * js.len() * ks.len();
            local.resize(count, 0.0);
            for trial in 0..coupled {
                entries[patch].row(place, &around, [component, trial], local);
                for (line, local) in local.chunks(is.len()).enumerate() {
                    let first =
                        pattern.index([is.start, js.start + line % js.len(), ks.start + line / js.len()]);
                    for (step, entry) in local.iter().enumerate() {
                        let at = if in_order {
                            met + line * is.len() + step
                        } else {
                            columns.partition_point(|&node| node < pattern.patch.nodes[first + step])
                        };
                        values[at * coupled + trial] += pattern.weight([index, first + step]) * entry;
                    }
                }
            }
            met += count;
        }
    }
}

/// The whole matrix of a form that couples `coupled` components: 1, or all.
pub(super) fn assemble(
    discretisation: &Discretisation,
    entries: &[Box<dyn Entries + '_>],
    coupled: usize,
) -> Result<Csr> {
    let what = "the assembled matrix";
    let (size, components) = (discretisation.unknown_count(), discretisation.components);
    let (incidence, piece_rows) = (Incidence::new(discretisation)?, PIECE_NODES * components);
    let mut starts: Vec<usize> = try_zeros(what, size + 1)?;
    parallel::for_each(100 * size, starts[1..].par_chunks_mut(piece_rows).enumerate(), |(piece, lengths)| {
        let mut columns = Vec::new();
        for (node, lengths) in (piece * PIECE_NODES..).zip(lengths.chunks_mut(components)) {
            incidence.columns(node, &mut columns);
            lengths.fill(columns.len() * coupled);
        }
    });
    (1..=size).for_each(|row| starts[row] += starts[row - 1]);

    let (mut indices, mut values): (Vec<u32>, Vec<f64>) =
        (try_zeros(what, starts[size])?, try_zeros(what, starts[size])?);

    let (mut pieces, mut rest) = (Vec::new(), (&mut indices[..], &mut values[..]));
    for first in (0..size).step_by(piece_rows) {
        let rows = first..size.min(first + piece_rows);
        let len = starts[rows.end] - starts[first];
        let (indices, values) = (rest.0.split_at_mut(len), rest.1.split_at_mut(len));
        pieces.push((rows, indices.0, values.0));
        rest = (indices.1, values.1);
    }
    parallel::for_each(starts[size].saturating_mul(16), pieces.par_iter_mut(), |(rows, indices, values)| {
        let (mut columns, mut local) = (Vec::new(), Vec::new());
        for row in rows.clone() {
            let (node, component) = (row / components, row % components);
            let in_order = incidence.columns(node, &mut columns);
            let own = starts[row] - starts[rows.start]..starts[row + 1] - starts[rows.start];
            for (indices, &column) in indices[own.clone()].chunks_exact_mut(coupled).zip(&columns) {
                let first = column * components as u32 + if coupled == 1 { component as u32 } else { 0 };
                indices.iter_mut().zip(first..).for_each(|(index, column)| *index = column);
            }
            incidence.add_row(
                entries,
                (node, component % coupled, coupled),
                (&columns, in_order),
                (&mut local, &mut values[own]),
            );
        }
    });
    Csr::try_new((size, size), starts, indices, values)
        .map_err(|(.., cause)| error!(Internal, "the assembled matrix is malformed: {cause}"))
}

/// A form whose user asked for plain compressed rows.
pub(super) struct Compressed(pub(super) Csr);

impl Kernel for Compressed {
    fn size(&self) -> usize {
        self.0.rows()
    }

    fn storage(&self) -> Storage {
        Storage::Csr
    }

    fn apply(&self, width: usize, x: &[f64], y: &mut [f64]) -> Result<()> {
        parallel::for_each(self.0.nnz(), y.par_chunks_mut(PIECE_NODES * width).enumerate(), |(piece, y)| {
            for (row, y) in (piece * PIECE_NODES..).zip(y.chunks_mut(width)) {
                let ((columns, values), mut sums) = (entries::row(&self.0, row), [0.0; MAX_WIDTH]);
                for (&column, value) in columns.iter().zip(values) {
                    let x = &x[column as usize * width..][..width];
                    sums.iter_mut().zip(x).for_each(|(sum, x)| *sum += value * x);
                }
                y.copy_from_slice(&sums[..width]);
            }
        });
        Ok(())
    }

    fn diagonal(&self) -> Option<Vec<f64>> {
        Some(self.0.diag_iter().map(|entry| entry.copied().unwrap_or(0.0)).collect())
    }

    fn assemble(&self) -> Result<Csr> {
        Ok(self.0.clone())
    }
}
