#![no_main]

use galpha::iga::{Geometry, Space, pointwise};
use galpha::io::Gluing;

// Both readers: the content tells the format.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for gluing in [Gluing::Automatic, Gluing::Found] {
        let Ok(geometry) = Geometry::parse(bytes, gluing) else { continue };
        assert!(geometry.measure().is_ok_and(|measure| measure > 0.0));
        let Ok(space) = Space::new(&geometry, 2, 1, 1) else { continue };
        let sides = geometry.boundary("all").expect("every geometry has this boundary");
        let mut held = space.dirichlet(&sides, None).expect("the sides are the geometry's own");
        let mut values = vec![0.0; held.unknowns().len()];
        if held.project(pointwise(|_, value| value[0] = 1.0), &mut values).is_ok() {
            assert!(values.iter().all(|value| value.is_finite()));
        }
    }
});
