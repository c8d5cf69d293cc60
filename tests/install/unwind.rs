#[no_mangle]
pub extern "C" fn galpha_unwinds() -> i32 {
    i32::from(std::panic::catch_unwind(|| panic!("on purpose")).is_err())
}
