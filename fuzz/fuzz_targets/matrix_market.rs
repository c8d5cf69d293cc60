#![no_main]

use galpha::io::read_matrix_market_vector;
use galpha::linalg::Operator;
use galpha_fuzz::{exercise, with_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_file(bytes, |path| {
        if let Ok(operator) = Operator::read_matrix_market(path) {
            exercise(&operator);
        }
        if let Ok(vector) = read_matrix_market_vector(path, 0, 3) {
            assert!(vector.len() == 3 && vector.iter().all(|entry| entry.is_finite()));
        }
    });
});
