//! The deterministic parser's automaton, and how it is built.
//!
//! A *stack* is one way to have read the input so far: nested rules, each read up to a position. A
//! state is a list of stacks, so the automaton follows every reading at once. Where two have the
//! same future, the policy drops one.
//!
//! Recursion would make stacks as deep as the input, and states endless. So once every stack has
//! called a recursive rule, the frames under those calls are *spilled*: they go on a stack at run
//! time, as one *segment*. When such a call returns, the segment is *restored*.

pub mod builder;
mod closure;
mod keys;
pub mod machine;
pub(super) mod rules;
mod spilling;
pub(super) mod stacks;
pub mod tabulate;
mod tail_calls;
