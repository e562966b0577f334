//! A translation for an editor: it tells what each name means, and runs no extension.

use crate::host::{Mode, Session, Settings};
use crate::lower::Constants;
use crate::pipeline::{Bound, Translation, translate};
use crate::plan::Plan;
use crate::resolve::{DefKind, Definitions, ModuleId, Root, Target, resolve};
use brink_syntax::ast::Name;
use brink_syntax::diagnostic::Diagnostics;
use brink_syntax::source::{Sources, Span};
use std::sync::Arc;

/// How far [`examine`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    /// It reads the sources and resolves their names.
    Names,
    /// It also lays them out, with the inputs left open.
    Layout,
}

/// The outcome of [`examine`].
pub struct Examination {
    /// The texts that spans point into.
    pub sources: Sources,
    /// Errors and warnings.
    pub diagnostics: Diagnostics,
    /// What the names mean.
    pub resolution: Resolution,
    /// The plan, if one was asked for and the source has one.
    pub plan: Option<Plan>,
}

/// Examines decoded text. `invalid` has the offsets of what was not UTF-8.
pub fn examine(
    text: &Arc<str>,
    invalid: &[usize],
    settings: &Settings,
    depth: Depth,
) -> Examination {
    let settings = Settings { runs_extensions: false, ..settings.clone() };
    let (root, mut session) = (Root::Text(text, invalid), Session::new(&settings, Mode::Library));
    let mut constants = Constants::new(&session);
    let resolution = Resolution(resolve(&mut session, root, &mut constants));
    let Session { sources, diagnostics, .. } = session;
    if depth == Depth::Names {
        return Examination { sources, diagnostics, resolution, plan: None };
    }
    let Translation { diagnostics, plan, .. } =
        translate(root, &settings, Mode::Library, Bound::NONE);
    Examination { sources, diagnostics, resolution, plan: plan.ok() }
}

/// What the resolver has found. A name counts by its place, so it may come from another parse.
pub struct Resolution(Definitions);

/// What a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// What is declared here. An import that is not called means its `output` section.
    Declared(Span),
    /// A function, or a word such as `None`.
    BuiltIn,
}

impl Resolution {
    /// `None` for a variant, for what no source declares, and in a branch that was not read.
    pub fn meaning(&self, name: Name) -> Option<Meaning> {
        match self.0.target(name)? {
            Target::Def(id) => self.0[id].span.map(Meaning::Declared),
            Target::Variant(..) | Target::Poison => None,
            _ => Some(Meaning::BuiltIn),
        }
    }

    /// A place in the file that is imported as `name`.
    pub fn imported(&self, name: Name) -> Option<Span> {
        Some(self.0[self.module(name)?].end)
    }

    /// The declaration of that file's `output` section.
    pub fn output(&self, name: Name) -> Option<Span> {
        self.0[self.0.output_of(self.module(name)?)?].span
    }

    fn module(&self, name: Name) -> Option<ModuleId> {
        let DefKind::Import(module) = self.0[self.0.def_of(name)?].kind else { return None };
        Some(module)
    }
}
