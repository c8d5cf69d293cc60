//! Spaces on which a preconditioner is the inverse of the mass, so that one iteration is enough.

use std::f64::consts::TAU;

use galpha::ErrorKind;
use galpha::iga::MassPreconditioner::{Automatic, Kronecker, Orthogonalised, Schwarz};
use galpha::iga::{Form, Geometry, Refinement, Space};
use galpha::spline::{KnotVector, Patch};
use proptest::prelude::*;

use crate::{common, iterations, mass, unknowns_on};

const SIDES: [&str; 6] = ["umin", "umax", "vmin", "vmax", "wmin", "wmax"];

/// The box between the origin and `corner`, cut unevenly along each axis. `turn` picks which parameter
/// runs along which axis and in what sense, and the parameters' range.
fn turned_box(corner: &[f64], turn: usize) -> Patch {
    let dimension = corner.len();
    let step = if turn & 8 == 0 { 1 } else { dimension - 1 };
    let axes: Vec<usize> =
        (0..dimension).map(|direction| (turn / 16 + step * direction) % dimension).collect();
    let stops = |direction: usize| if turn >> direction & 1 == 0 { [0.0, 0.3, 1.0] } else { [1.0, 0.3, 0.0] };
    let knots = (0..dimension).map(|direction| {
        let [start, middle, _] = stops(direction);
        let knots = [0.0, 0.0, f64::abs(middle - start), 1.0, 1.0].map(|knot| knot * (1 + turn) as f64);
        KnotVector::new(1, &knots).unwrap()
    });
    let mut points = vec![0.0; dimension * 3usize.pow(dimension as u32)];
    for (index, point) in points.chunks_mut(dimension).enumerate() {
        for (direction, &axis) in axes.iter().enumerate() {
            point[axis] = corner[axis] * stops(direction)[index / 3usize.pow(direction as u32) % 3];
        }
    }
    Patch::new(knots.collect(), dimension, &points, None).unwrap()
}

/// Two boxes along each axis, of different sizes, that meet at the origin.
fn boxes_round_the_origin(dimension: usize, turns: &[usize]) -> Geometry {
    let corner = |index: usize| -> Vec<f64> {
        (0..dimension).map(|axis| if index >> axis & 1 == 0 { 1.0 } else { -0.5 - axis as f64 }).collect()
    };
    Geometry::new((0..1 << dimension).map(|index| turned_box(&corner(index), turns[index])).collect())
        .unwrap()
}

/// Rhombi round the origin, each one linear element.
fn star(count: usize) -> Geometry {
    let ray = |k: usize| f64::sin_cos(TAU * (k % count) as f64 / count as f64);
    let rhombus = |k: usize| {
        let ((ax, ay), (bx, by)) = (ray(k), ray(k + 1));
        let knots = vec![KnotVector::uniform(1, 1).unwrap(); 2];
        Patch::new(knots, 2, &[0.0, 0.0, ax, ay, bx, by, ax + bx, ay + by], None).unwrap()
    };
    Geometry::new((0..count).map(rhombus).collect()).unwrap()
}

proptest! {
    #![proptest_config(common::seeded(48))]

    #[test]
    fn a_box_with_any_sides_held_in_each_component(
        refinements in prop::collection::vec((1..=4usize, 3..7usize, 0..4usize), 1..=3),
        held in prop::collection::vec(0..64usize, 1..=3),
    ) {
        let dimension = refinements.len();
        let geometry = Geometry::new(vec![turned_box(&[1.0, 2.0, 0.5][..dimension], 0)]).unwrap();
        let refine = |&(degree, subdivisions, continuity): &(usize, usize, usize)| {
            Refinement::new(degree, subdivisions).with_continuity(continuity % degree)
        };
        let refinements: Vec<_> = refinements.iter().map(refine).collect();
        let space = Space::with_refinements(&geometry, &refinements, held.len()).unwrap();
        let mut fixed = Vec::new();
        for (component, sides) in held.iter().enumerate() {
            for side in (0..2 * dimension).filter(|side| sides >> side & 1 == 1) {
                fixed.extend(unknowns_on(&space, SIDES[side], Some(component)));
            }
        }
        for choice in [Automatic, Kronecker, Schwarz, Orthogonalised] {
            prop_assert_eq!(iterations(&mass(&space, choice), &fixed), 1, "{:?}", choice);
        }
    }

    /// No direction has two free ends that are cut off, so the orthogonalised one neglects nothing.
    #[test]
    fn boxes_in_any_orientation_and_of_any_density(
        dimension in 1..=3usize,
        turns in prop::array::uniform8(0..48usize),
        densities in prop::array::uniform8(0.01..100.0),
        degree in 1..=4usize,
        components in 1..=2usize,
    ) {
        let geometry = boxes_round_the_origin(dimension, &turns);
        let space = Space::new(&geometry, degree, 2, components).unwrap();
        let mass = space.form(Form::Mass).per_patch(&densities[..1 << dimension]).unwrap();
        prop_assert_eq!(iterations(&mass, &[]), 1);
        prop_assert_eq!(iterations(&mass, &unknowns_on(&space, "all", Some(0))), 1);
    }
}

#[test]
fn every_degree_up_to_ten() {
    for (dimension, degree) in (1..=2).flat_map(|dimension| (1..=10).map(move |degree| (dimension, degree))) {
        let space = Space::new(&boxes_round_the_origin(dimension, &[3, 17, 26, 9]), degree, 3, 1).unwrap();
        // Rounding can leave the first residual just above the tolerance.
        assert!(iterations(&mass(&space, Automatic), &[]) <= 2, "degree {degree}");
    }
}

#[test]
fn any_number_of_patches_round_a_vertex_that_is_free_or_held() {
    for count in [3, 5, 12, 300] {
        for (degree, subdivisions) in [(1, 1), (3, 2)] {
            let mass = mass(&Space::new(&star(count), degree, subdivisions, 1).unwrap(), Automatic);
            assert_eq!(iterations(&mass, &[]), 1);
            // The first function of the first patch is the centre's.
            assert_eq!(iterations(&mass, &[0]), 1);
        }
    }
}

#[test]
fn a_patch_with_one_held_edge_or_vertex() {
    let space = Space::new(&Geometry::cuboid(&[0.0; 3], &[1.0; 3]).unwrap(), 3, 4, 1).unwrap();
    let edge: Vec<usize> = (0..7).collect();
    for fixed in [&edge[..], &edge[..1]] {
        assert_eq!(iterations(&mass(&space, Automatic), fixed), 1);
        assert!(iterations(&mass(&space, Schwarz), fixed) > 1);
    }
}

#[test]
fn revolved_nurbs_patches_also_with_a_collapsed_side() {
    for (inner, height) in [(1.0, None), (0.0, None), (1.0, Some(2.0)), (0.0, Some(2.0))] {
        let geometry = Geometry::annulus(inner, 2.0, 4.0, height).unwrap();
        // Degree 1 lies below the geometry's, so its basis is not rational.
        for degree in 1..=4 {
            let space = Space::new(&geometry, degree, 5, 1).unwrap();
            let fixed = unknowns_on(&space, "outer", None);
            assert_eq!(iterations(&mass(&space, Automatic), &fixed), 1);
            assert!(iterations(&mass(&space, Kronecker), &fixed) > 2);
        }
    }
}

/// The coupling of the two ends decays exponentially with the functions between them.
#[test]
fn a_long_patch_that_is_glued_to_itself() {
    let space = Space::new(&Geometry::annulus(1.0, 2.0, TAU, None).unwrap(), 3, 20, 2).unwrap();
    assert_eq!(iterations(&mass(&space, Automatic), &unknowns_on(&space, "inner", Some(1))), 1);
}

/// Masking `m` unknowns changes an exact inverse by a matrix of rank `m`, which costs `m` iterations.
#[test]
fn each_stray_held_unknown_costs_one_iteration() {
    let space = Space::new(&boxes_round_the_origin(3, &[0, 5, 18, 27, 33, 40, 47, 12]), 2, 2, 1).unwrap();
    let mass = mass(&space, Automatic);
    for count in 1..=4 {
        let fixed: Vec<usize> = (1..=count).map(|k| 271 * k % space.size()).collect();
        assert!(iterations(&mass, &fixed) <= 1 + count);
    }
}

#[test]
fn the_kronecker_one_refuses_several_patches() {
    let space = Space::new(&star(3), 2, 2, 1).unwrap();
    let outcome = space.form(Form::Mass).with_preconditioner(Kronecker).constant(&[1.0]);
    common::assert_refused(outcome, ErrorKind::Argument, "the space has 3");
}
