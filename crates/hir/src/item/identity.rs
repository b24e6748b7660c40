//! What makes an item the same item after an edit.
//!
//! An item is identified by its file, kind and name, so that adding an item above it reruns
//! nothing. But salsa keeps every id that it has seen, along with all that was computed for it. If
//! each name had an id of its own, every keystroke in a name would leave a whole body behind.
//!
//! So each file has numbered slots. A kind and name keeps its slot for as long as the file has it,
//! and a new name takes a slot that has become free. A file never has more slots than the most
//! items that it held at one time.

use rustc_hash::FxHashMap;

use super::ItemKind;
use crate::Name;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    kind: ItemKind,
    name: Name,
    /// How many earlier items of the file have the same kind and name. That is an error, but it is
    /// normal while code is typed or pasted.
    repeat: u32,
}

/// The slots of one file's items, as of its last parse.
#[derive(Default)]
pub(crate) struct ItemSlots {
    slots: FxHashMap<Identity, u32>,
}

impl ItemSlots {
    /// Gives a slot to each of the items that the file has now, which come in source order.
    pub(super) fn assign(&mut self, items: Vec<(ItemKind, Name)>) -> Vec<u32> {
        let identities = identities(items);
        // Among the first `identities.len()` slots, enough are free for all the new names.
        let mut is_kept = vec![false; identities.len()];
        for identity in &identities {
            if let Some(&slot) = self.slots.get(identity)
                && let Some(is_kept) = is_kept.get_mut(slot as usize)
            {
                *is_kept = true;
            }
        }
        let previous = std::mem::take(&mut self.slots);
        let mut free_slots = (0..is_kept.len() as u32).filter(|&slot| !is_kept[slot as usize]);
        let mut assigned = Vec::with_capacity(identities.len());
        for identity in identities {
            let slot = match previous.get(&identity) {
                Some(&slot) => slot,
                None => free_slots.next().expect("there are as many slots as items"),
            };
            self.slots.insert(identity, slot);
            assigned.push(slot);
        }
        assigned
    }
}

fn identities(items: Vec<(ItemKind, Name)>) -> Vec<Identity> {
    let mut counts: FxHashMap<(ItemKind, Name), u32> = FxHashMap::default();
    let mut identities = Vec::with_capacity(items.len());
    for (kind, name) in items {
        let count = counts.entry((kind, name.clone())).or_default();
        identities.push(Identity { kind, name, repeat: *count });
        *count += 1;
    }
    identities
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assign(slots: &mut ItemSlots, names: &str) -> Vec<u32> {
        slots.assign(names.split(' ').map(|name| (ItemKind::Module, name.into())).collect())
    }

    #[test]
    fn an_item_keeps_its_slot_wherever_it_moves() {
        let mut slots = ItemSlots::default();
        assert_eq!(assign(&mut slots, "A B C"), [0, 1, 2]);
        assert_eq!(assign(&mut slots, "New C A B"), [3, 2, 0, 1]);
        assert_eq!(assign(&mut slots, "New"), [3]);
        assert_eq!(assign(&mut slots, "X New X"), [0, 3, 1]);
    }

    #[test]
    fn typing_a_name_takes_no_new_slots() {
        let mut slots = ItemSlots::default();
        for names in ["A F B", "A Fi B", "A Fif B", "A Fifo B"] {
            assert_eq!(assign(&mut slots, names), [0, 1, 2]);
        }
    }
}
