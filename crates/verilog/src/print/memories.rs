//! Writes the power-up contents of a memory.

use super::Writer;
use crate::tree::Memory;

/// The most words that one `initial` block clears, unless that would take too many blocks.
const WORDS_PER_BLOCK: u32 = 256;
/// Verilator refuses to unroll a `generate` loop that is much longer.
const MAX_BLOCKS: u32 = 1024;

/// An assignment for each word of a memory's image.
pub(super) fn image(out: &mut Writer, name: &str, width: u32, memory: &Memory) {
    let address_width = memory.depth.ilog2().max(1);
    let digits = width.div_ceil(4) as usize;
    for (address, word) in memory.image.iter().flatten().enumerate() {
        out.put_line(&format!("{name}[{address_width}'d{address}] = {width}'h{word:0digits$x};"));
    }
}

/// Sets the words beyond a memory's image to zero. `label` is a name of its own in the module.
pub(super) fn clear_rest(out: &mut Writer, name: &str, label: &str, width: u32, memory: &Memory) {
    let Some(first) = memory.first_word_to_clear() else { return };
    let depth = memory.depth;
    if depth - first <= WORDS_PER_BLOCK {
        clearing_block(out, label, &first.to_string(), &format!("i$ < {depth}"), name, width);
        return;
    }
    // Yosys takes quadratic time in the number of words that one block sets, so there are many.
    let step = (depth - first).div_ceil(MAX_BLOCKS).max(WORDS_PER_BLOCK);
    let start = format!("{label}$start");
    out.put_line(&format!("genvar {start};"));
    out.put_line(&format!(
        "generate for ({start} = {first}; {start} < {depth}; {start} = {start} + {step}) begin : {label}"
    ));
    out.indented(|out| {
        let condition = format!("i$ < {start} + {step} && i$ < {depth}");
        clearing_block(out, "words$", &start, &condition, name, width);
    });
    out.put_line("end endgenerate");
}

/// The counter is `i$`, since Virdant cannot spell that name.
fn clearing_block(
    out: &mut Writer,
    label: &str,
    first: &str,
    condition: &str,
    name: &str,
    width: u32,
) {
    out.put_line(&format!("initial begin : {label}"));
    out.indented(|out| {
        out.put_line("integer i$;");
        out.put_line(&format!(
            "for (i$ = {first}; {condition}; i$ = i$ + 1) {name}[i$] = {width}'d0;"
        ));
    });
    out.put_line("end");
}
