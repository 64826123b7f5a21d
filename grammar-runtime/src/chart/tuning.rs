//! The settings by which the engines choose between their kernels.

/// When the chart changes form. Tests and benchmarks set it to reach one kernel; no setting
/// changes a result.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether to run lone cells as an automaton.
    pub automaton: bool,
    /// Whether to run columns with few origins from cached states.
    pub cache: bool,
    /// How many entries a column needs for bit rows.
    pub dense_from: usize,
    /// Whether to skip runs with vector instructions, where the processor has them.
    pub vectors: bool,
    /// How many new origins are worth a search for dead ones.
    pub collect_from: usize,
    /// Whether derivations are first looked for with an automaton.
    pub threads: bool,
    /// If not 0, that automaton hands over to the general parser once in this many moves.
    pub retreat_every: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            automaton: true,
            cache: true,
            dense_from: 16,
            vectors: true,
            collect_from: 1024,
            threads: true,
            retreat_every: 0,
        }
    }
}
