//! What a diagnostic is about. Its [`Detail`] refers to parts of an item by id, and these methods
//! turn those ids into handles.

use super::{CheckedItem, Local, Signal};
use crate::{Detail, Diagnostic, missing_sigils};

/// A pattern such as `Idle`, which binds a name where `#Idle` was surely meant.
pub struct MistakenBinding<'db> {
    pub binding: Local<'db>,
    /// The pattern for the variant of that name.
    pub pattern: String,
}

impl<'db> CheckedItem<'db> {
    /// The signal that lacks a driver, a reader or a clock. The diagnostic must be in this item.
    pub fn reported_signal(self, diagnostic: &Diagnostic) -> Option<Signal<'db>> {
        match diagnostic.detail.as_deref()? {
            Detail::Signal(id) => Some(self.signal(*id)),
            _ => None,
        }
    }

    /// If such a binding makes an arm unreachable, all of them in that `match`, in source order.
    /// The diagnostic must be in this item.
    pub fn bindings_named_like_variants(
        self,
        diagnostic: &Diagnostic,
    ) -> Option<Vec<MistakenBinding<'db>>> {
        let Detail::MissingSigils(choice) = *diagnostic.detail.as_deref()? else { return None };
        let mut mistakes = Vec::new();
        for missing in missing_sigils(self.db, self.item(), choice) {
            let binding = self.local(missing.binding);
            mistakes.push(MistakenBinding { binding, pattern: missing.pattern });
        }
        Some(mistakes)
    }
}
