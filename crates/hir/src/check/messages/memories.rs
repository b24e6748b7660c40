//! Problems with memories and their images.

use virdant_syntax::ast;

use crate::{
    Code, ItemRange, check::declare::ImageError, diagnostic::Problem, item::name_of,
    source_map::NodeInItem,
};

pub(in crate::check) fn depth_is_no_literal(range: ItemRange) -> Problem {
    Problem::new(Code::BadMemory, range, "a memory's depth must be a literal number")
        .help("for a depth that depends on a `Nat` parameter `n`, write `2 ** n`")
}

pub(in crate::check) fn base_is_not_two(range: ItemRange) -> Problem {
    Problem::new(Code::BadMemory, range, "a memory's depth must be a power of two: write `2 ** n`")
}

pub(in crate::check) fn depth_is_no_power_of_two(range: ItemRange, example: u64) -> Problem {
    let message = format!("a memory's depth must be a power of two, such as {example}");
    Problem::new(Code::BadMemory, range, message)
}

pub(in crate::check) fn unknown_style(range: ItemRange) -> Problem {
    Problem::new(Code::BadMemory, range, "a memory's style is \"block\" or \"ff\"")
}

pub(in crate::check) fn slice_of_a_memory(range: ItemRange) -> Problem {
    let message = "a memory is read and written one word at a time, not by slices";
    Problem::new(Code::WrongKind, range, message)
}

pub(in crate::check) fn bad_image(annotation: &ast::Annotation, error: ImageError) -> Problem {
    let code = match error {
        ImageError::Unreadable { .. } => Code::MissingImage,
        _ => Code::BadImage,
    };
    let message = match error {
        ImageError::UnsuitableWords => {
            "an image needs words of a fixed width, from 1 to 64 bits".to_owned()
        }
        ImageError::NotOneString => format!("`@{}` takes one string", name_of(annotation)),
        ImageError::Unreadable { file, reason } => {
            format!("cannot read the image {file:?}: {reason}")
        }
        ImageError::BadLine { file, line } => {
            format!("line {line} of {file:?} is not a hex number")
        }
    };
    Problem::new(code, annotation.item_range(), message)
}
