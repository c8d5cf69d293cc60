//! Bad coefficients, spaces and options.

use galpha::iga::{Form, Geometry, MassPreconditioner, Space, pointwise};
use galpha::linalg::{Solver, Storage};
use galpha::{Error, ErrorKind};

use crate::STORAGES;
use crate::common::assert_refused;
use crate::shapes::{ring, row_of_boxes, warped};

#[test]
fn coefficients_out_of_range() {
    let space = Space::new(&row_of_boxes(2, 2), 2, 2, 2).unwrap();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(space.mass(bad), ErrorKind::Argument, "the density is");
        assert_refused(space.laplacian(bad), ErrorKind::Argument, "the coefficient is");
        assert_refused(space.elasticity(bad, 0.3), ErrorKind::Argument, "Young's modulus is");
    }
    for bad in [0.5, -1.0, f64::NAN] {
        assert_refused(space.elasticity(1.0, bad), ErrorKind::Argument, "Poisson's ratio is");
    }
    space.form(Form::PlaneStress).constant(&[1.0, 0.5]).unwrap();
    assert_refused(space.form(Form::PlaneStress).constant(&[1.0, 0.6]), ErrorKind::Argument, "at most 0.5");
    assert_refused(space.form(Form::Elasticity).constant(&[1.0]), ErrorKind::Argument, "2 are needed");
    assert_refused(space.form(Form::Elasticity).per_patch(&[1.0, 0.3]), ErrorKind::Argument, "4 are needed");
    assert_refused(
        space.form(Form::Mass).per_patch(&[1.0, -2.0]),
        ErrorKind::Argument,
        "patch 1: the density is -2",
    );
}

#[test]
fn integrals_that_overflow() {
    let space = Space::new(&Geometry::cuboid(&[0.0; 2], &[1e10; 2]).unwrap(), 2, 2, 1).unwrap();
    for storage in STORAGES {
        assert_refused(
            space.form(Form::Mass).with_storage(storage).constant(&[1e300]),
            ErrorKind::BlowUp,
            "overflows",
        );
    }
}

#[test]
fn functions_that_fail() {
    let space = Space::new(&ring(), 2, 3, 3).unwrap();
    for storage in STORAGES {
        let (mass, solid) = (
            space.form(Form::Mass).with_storage(storage),
            space.form(Form::Elasticity).with_storage(storage),
        );
        assert_refused(mass.varying(|_| Err(Error::callback("no data"))), ErrorKind::Callback, "no data");
        assert_refused(
            mass.varying(pointwise(|x, out| out[0] = x[2] - 0.1)),
            ErrorKind::Callback,
            "the density is -",
        );
        assert_refused(mass.varying(pointwise(|_, out| out[0] = f64::NAN)), ErrorKind::Callback, "finite");
        let soft = pointwise(|x, out| out.copy_from_slice(&[1.0, x[2]]));
        assert_refused(solid.varying(soft), ErrorKind::Callback, "Poisson's ratio is");
    }
}

#[test]
fn elasticity_without_a_solid() {
    let elasticity = |geometry: Geometry, components| {
        Space::new(&geometry, 2, 1, components).unwrap().elasticity(1.0, 0.3)
    };
    assert_refused(elasticity(ring(), 1), ErrorKind::Argument, "needs a space of 3 components");
    assert_refused(elasticity(warped(2, 3, false), 3), ErrorKind::Unsupported, "needs a solid");
    assert_refused(elasticity(warped(1, 1, false), 1), ErrorKind::Unsupported, "use the Laplacian");
    let space = Space::new(&ring(), 2, 1, 3).unwrap();
    assert_refused(
        space.form(Form::PlaneStress).constant(&[1.0, 0.3]),
        ErrorKind::Argument,
        "plane stress is for 2",
    );
}

#[test]
fn options_that_do_not_fit() {
    let space = Space::new(&row_of_boxes(2, 2), 2, 2, 1).unwrap();
    let with = |form, choice| space.form(form).with_preconditioner(choice);
    assert_refused(
        space.form(Form::Mass).with_storage(Storage::Diagonal).constant(&[1.0]),
        ErrorKind::Argument,
        "Diagonal",
    );
    assert_refused(
        with(Form::Laplacian, MassPreconditioner::Schwarz).constant(&[1.0]),
        ErrorKind::Argument,
        "only a mass",
    );
    assert_refused(
        with(Form::Mass, MassPreconditioner::Kronecker).constant(&[1.0]),
        ErrorKind::Argument,
        "one patch",
    );
    assert_refused(
        with(Form::Mass, MassPreconditioner::Schwarz).per_patch(&[1.0, 0.0]),
        ErrorKind::Argument,
        "0 in places",
    );
}

#[test]
fn solves_with_a_mass_that_has_a_void() {
    let space = Space::new(&row_of_boxes(2, 2), 2, 2, 1).unwrap();
    let mass = space.form(Form::Mass).per_patch(&[1.0, 0.0]).unwrap();
    let solve = Solver::new(&mass)
        .and_then(|mut solver| solver.solve(&vec![1.0; space.size()], &mut vec![0.0; space.size()]));
    assert_refused(solve, ErrorKind::Model, "unknown");
}
