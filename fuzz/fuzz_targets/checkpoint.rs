#![no_main]

use galpha::linalg::Operator;
use galpha::time::{Integrator, Signal};

fn model() -> Integrator {
    let mass = Operator::from_diagonal(&[1.0, 2.0, 1.0]).unwrap();
    let stiffness = Operator::from_dense(3, &[2.0, -1.0, 0.0, -1.0, 2.0, -1.0, 0.0, -1.0, 1.0]).unwrap();
    let mut integrator = Integrator::new(&mass, None, &stiffness).unwrap();
    integrator.set_rayleigh(0.5, 0.0).unwrap();
    integrator.add_load(&[1.0, 0.0, 0.0], Signal::scalar(|t| f64::from(t > 0.15))).unwrap();
    integrator.prescribe(&[2], Signal::scalar(f64::sin)).unwrap();
    integrator
}

// Each nine bytes overwrite a word of a sound checkpoint. The checksum is then mended, or nothing would get past it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut integrator = model();
    let _ = integrator.restore(bytes);
    integrator.set_order(2 + 2 * (bytes.len() % 4)).unwrap();
    integrator.set_time_step(0.1).unwrap();
    integrator.start(0.0, &[1.0; 3], &[0.0; 3]).unwrap();
    let mut saved = integrator.checkpoint().unwrap();
    let end = saved.len() - 8;
    for edit in bytes.chunks_exact(9) {
        saved[8 * usize::from(edit[0]) % end..][..8].copy_from_slice(&edit[1..]);
    }
    let checksum = u64::from(crc32fast::hash(&saved[..end]));
    saved[end..].copy_from_slice(&checksum.to_le_bytes());
    if integrator.restore(&saved).and_then(|()| integrator.step(30)).is_ok() {
        assert!(integrator.state().unwrap().displacement.iter().all(|entry| entry.is_finite()));
    }
});
