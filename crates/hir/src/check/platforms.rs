//! `mod M for P`: the module must have the platform's ports, and gets those that it leaves out.

use virdant_syntax::ast;

use super::{Checker, names::Wanted};
use crate::{
    Code, Direction, Item, ItemKind, Member, Port, Signature, Ty,
    diagnostic::{Problem, Site, quoted_list},
    item::name_range,
    signature,
};

impl Checker<'_> {
    pub(super) fn conform_to_platform(&mut self, node: &ast::Item) {
        let Some(name) = node.platform().filter(|_| !self.info.is_ext) else { return };
        let Some(platform) = self.item_named(&name, Wanted::Kind(ItemKind::Platform)) else {
            return;
        };
        self.record_item(&name, platform, &Ty::Unknown);
        self.signature.platform = Some(platform);
        let board = signature(self.db, platform);
        let mut blamed = None;
        for position in 0..self.signature.ports.len() {
            let component = self.body[self.body.ports[position]].component;
            if let Some(problem) =
                self.port_mismatch(position, platform, board).filter(|_| blamed != Some(component))
            {
                blamed = Some(component);
                self.report_lack(platform, problem);
            }
        }
        let omitted: Vec<&Port> =
            board.ports.iter().filter(|port| self.signature.member(&port.name).is_none()).collect();
        let needed = quoted_list(
            omitted
                .iter()
                .filter(|port| port.direction == Direction::Out && !port.has_default)
                .map(|port| &port.name),
        );
        if !needed.is_empty() {
            let message = format!(
                "`{}` must drive {needed}, for which `{}` has no default",
                self.info.name,
                platform.name(self.db)
            );
            let problem = Problem::new(Code::PlatformMismatch, name_range(node), message);
            self.report_lack(
                platform,
                problem.related(Site::Item(platform), "the platform is here"),
            );
        }
        for port in omitted {
            self.signature
                .members
                .insert(port.name.clone(), Member::Port(self.signature.ports.len()));
            self.signature.ports.push(Port { is_added: true, ..port.clone() });
        }
    }

    fn port_mismatch(&self, position: usize, platform: Item, board: &Signature) -> Option<Problem> {
        let own = &self.signature.ports[position];
        let range = self.body[self.body[self.body.ports[position]].component].name_range;
        let problem = |message: String| Problem::new(Code::PlatformMismatch, range, message);
        let (name, board_name) = (&own.name, platform.name(self.db));
        let Some(Member::Port(theirs)) = board.member(name) else {
            return Some(
                problem(format!("`{board_name}` has no port `{name}`"))
                    .suggest(name, board.member_names()),
            );
        };
        let theirs = &board.ports[theirs];
        let message = if theirs.direction != own.direction {
            format!(
                "`{name}` is an {} of `{board_name}`",
                if theirs.direction == Direction::In { "input" } else { "output" }
            )
        } else if theirs.ty != own.ty && !theirs.ty.is_unknown() && !own.ty.is_unknown() {
            format!(
                "`{name}` is a `{}` on `{board_name}`, not a `{}`",
                self.show(&theirs.ty),
                self.show(&own.ty)
            )
        } else {
            return None;
        };
        Some(
            problem(message)
                .related(Site::Member(platform, name.clone()), "the platform's port is here"),
        )
    }
}
