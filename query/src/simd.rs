//! Lets a hot loop use the instructions that this processor has beyond the oldest of its kind, such as AVX2 and POPCNT.

use std::sync::LazyLock;

use pulp::Arch;

static PROCESSOR: LazyLock<Arch> = LazyLock::new(Arch::new);

/// `work` is compiled once for each level. Only what is inlined into it gains, so mark it `#[inline(always)]`.
#[inline(always)]
pub(crate) fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    PROCESSOR.dispatch(work)
}
