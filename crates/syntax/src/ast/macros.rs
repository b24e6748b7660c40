//! The macros that declare views and their accessors.

/// Declares a struct for each view. `Path;` is a view of `SyntaxKind::Path`, and
/// `Component = Signal | Memory;` is one view of either kind.
macro_rules! nodes {
    ($($(#[$meta:meta])* $name:ident $(= $($kind:ident)|+)?;)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name($crate::SyntaxNode);

        impl $crate::ast::AstNode for $name {
            #[inline]
            fn can_cast(kind: $crate::SyntaxKind) -> bool {
                matches!(kind, nodes!(@pattern $name $(= $($kind)|+)?))
            }

            #[inline]
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                if Self::can_cast(node.kind()) { Some(Self(node)) } else { None }
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                &self.0
            }
        }
    )*};
    (@pattern $name:ident) => { $crate::SyntaxKind::$name };
    (@pattern $name:ident = $($kind:ident)|+) => { $($crate::SyntaxKind::$kind)|+ };
}

/// Declares an enum of views, which is a view itself.
macro_rules! alternatives {
    ($(#[$meta:meta])* enum $name:ident { $($variant:ident($view:ident),)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant($view),)*
        }

        impl $crate::ast::AstNode for $name {
            #[inline]
            fn can_cast(kind: $crate::SyntaxKind) -> bool {
                matches!(kind, $($crate::SyntaxKind::$view)|*)
            }

            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $($crate::SyntaxKind::$view => $view::cast(node).map(Self::$variant),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                match self {
                    $(Self::$variant(view) => view.syntax(),)*
                }
            }
        }
    };
}

/// Declares accessors. `Paren { inner: Expr }` gives `Paren::inner`, the first child that is an
/// `Expr`. `ArgList { args: Expr[] }` gives `ArgList::args`, an iterator over all such children.
macro_rules! parts {
    ($($owner:ident {
        // `$nothing` never matches a token. An optional group needs some variable in it.
        $($(#[$meta:meta])* $part:ident: $view:ident $([$($nothing:tt)?])?),* $(,)?
    })*) => {$(
        impl $owner {
            $(parts!(@accessor $(#[$meta])* $part $view $([$($nothing)?])?);)*
        }
    )*};
    (@accessor $(#[$meta:meta])* $part:ident $view:ident) => {
        $(#[$meta])*
        pub fn $part(&self) -> Option<$view> {
            $crate::ast::child(&self.0)
        }
    };
    (@accessor $(#[$meta:meta])* $part:ident $view:ident []) => {
        $(#[$meta])*
        pub fn $part(&self) -> impl Iterator<Item = $view> + use<> {
            $crate::ast::children(&self.0)
        }
    };
}

pub(super) use {alternatives, nodes, parts};
