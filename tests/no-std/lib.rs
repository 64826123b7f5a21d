//! Generated code without `std`.

#![no_std]

#[path = "../suite/hygiene.rs"]
pub mod hygiene;

/// This fails to compile if anything links `std`, which has its own.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
