//! Every kernel, with the optimiser on and off, against the tests' reference.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/suite/reference/mod.rs"]
mod reference;

use reference::Plain;
use reference::earley::Earley;
use reference::kernels::{Kernels, long_input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().copied().chain((0..=u8::MAX).cycle());
    let mut below = |bound: usize| usize::from(choices.next().unwrap()) % bound;
    let plain = Plain::random(&mut below);
    let Some(mut kernels) = Kernels::new(&plain, None) else {
        return;
    };
    let input = long_input(&plain, [4, 8, 12, 16, 24, 40, 80][below(7)], &mut below);
    kernels.assert_agree(&plain, &input, &Earley::verdict(&plain, &input), &mut below);
});
