#![no_main]

use galpha::linalg::{Layout, Operator};
use galpha_fuzz::{exercise, with_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_file(bytes, |path| {
        for (n, layout) in [(None, Layout::TRIANGLE.one_based()), (Some(7), Layout::WHOLE)] {
            if let Ok(operator) = Operator::read_triplets(path, n, layout) {
                exercise(&operator);
            }
        }
    });
});
