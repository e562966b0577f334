//! The first pass over the top level: includes, imports, constants and `if`s, from top to bottom.

use super::definitions::{DefId, DefKind, Definitions, MAIN, ModuleId, Target};
use super::evaluator::Evaluator;
use super::scope::Scope;
use super::sources::{Reader, Text, Wanted};
use super::uses::{self, Need};
use super::{delbin, survey};
use crate::host::Session;
use brink_runtime::number::NumberText;
use brink_syntax::ast::{Expr, ExprKind, If, Import, ImportSource, Item, Name};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::literal;
use brink_syntax::parser::Parsed;
use brink_syntax::source::Span;
use hashbrown::HashSet;
use std::rc::Rc;

/// Resolves all of a source as the module `id`, and what it imports.
pub fn module(
    (session, defs): (&mut Session<'_>, &mut Definitions),
    reader: &mut Reader<'_>,
    evaluator: &mut dyn Evaluator,
    id: ModuleId,
    parsed: Parsed,
) {
    defs[id].end = parsed.end;
    let (scope, (actions, unassigned)) = (Scope::new(session, defs, id), Default::default());
    let mut pass = Declarer { scope, evaluator, reader, actions, unassigned, is_incomplete: false };
    pass.neighbours(&parsed.items);
    pass.source(parsed);
    let Declarer { mut scope, evaluator, mut actions, is_incomplete, .. } = pass;
    scope.session.is_halted |= is_incomplete;
    delbin::survey(&mut scope, &mut actions);
    scope.defs[id].actions = actions.into();
    survey::declarations(&mut scope);
    if !scope.session.is_halted {
        survey::bodies(&mut scope, evaluator);
        if id == MAIN {
            scope.check_defines();
        }
    }
}

struct Declarer<'d, 's, 'r> {
    scope: Scope<'d, 's>,
    evaluator: &'d mut dyn Evaluator,
    reader: &'d mut Reader<'r>,
    actions: Vec<Item>,
    /// The constants whose assignment is still to come.
    unassigned: HashSet<DefId>,
    /// Whether a declaration may be missing.
    is_incomplete: bool,
}

impl<'r> Declarer<'_, '_, 'r> {
    fn source(&mut self, parsed: Parsed) {
        self.is_incomplete |= parsed.incomplete;
        self.scope.excused.extend(parsed.skipped);
        parsed.items.into_iter().for_each(|item| self.item(item));
    }

    fn item(&mut self, item: Item) {
        match item {
            // What is missing would only cause more errors. The macros still want the inputs.
            Item::Const { .. }
            | Item::Assign { .. }
            | Item::Include(..)
            | Item::Import(_)
            | Item::If(_)
                if self.is_incomplete || self.scope.session.is_halted => {}
            Item::Section(it) => _ = self.scope.declare(it.name, DefKind::Section(it)),
            Item::Input(it) => _ = self.scope.declare(it.member.name, DefKind::Input(Rc::new(it))),
            Item::Type(it) => _ = self.scope.declare(it.name, DefKind::Type(it)),
            Item::Region(it) => _ = self.scope.declare(it.name, DefKind::Region(Rc::new(it), None)),
            Item::Obj(it) => _ = self.scope.declare(it.name, DefKind::Obj(Rc::new(it))),
            Item::Const { name, value } => self.constant(name, value.as_ref()),
            Item::Assign { name, value } => self.assign(name, &value),
            Item::Include(source, span) => {
                self.is_incomplete |= self.include(&source, span).is_none()
            }
            Item::Import(import) => self.is_incomplete |= self.import(&import).is_none(),
            Item::If(choice) => self.is_incomplete |= self.branch(choice).is_none(),
            Item::Strict => self.scope.own().is_strict = true,
            Item::Output { .. } | Item::Statement(_) => self.actions.push(item),
        }
    }

    fn constant(&mut self, name: Name, value: Option<&Expr>) {
        value.inspect(|value| self.resolve_value(name, value));
        // With `-D`, a use before this line has already declared it.
        let early = self.scope.global(name.symbol).filter(|&id| self.scope.defs[id].span.is_none());
        self.scope.own().globals.slot(name.symbol).take_if(|id| Some(*id) == early);
        let Some(id) = self.scope.declare(name, DefKind::Const) else { return };
        match value {
            Some(value) => self.define(id, value),
            None => _ = self.unassigned.insert(id),
        }
    }

    fn assign(&mut self, name: Name, value: &Expr) {
        let text = self.scope.text(name.symbol);
        let error =
            |fault: &str| Diagnostic::new(Class::Name, name.span, format!("`{text}` {fault}"));
        let error = match self.scope.global(name.symbol) {
            Some(id) if self.unassigned.remove(&id) => {
                self.scope.defs.bind(name, Target::Def(id));
                self.resolve_value(name, value);
                return self.define(id, value);
            }
            Some(id) => match &self.scope.defs[id].kind {
                DefKind::Const => error("already has a value"),
                other => error(&format!("is {}, not a constant", other.describe())),
            },
            None => error("is not declared").help(format!("write `const {text};` first")),
        };
        self.scope.excused.insert(name.symbol);
        self.scope.session.report(error);
    }

    /// A value that `-D` overrides is never worked out.
    fn resolve_value(&mut self, name: Name, value: &Expr) {
        let need = if self.scope.is_defined(name.symbol) { Need::Nothing } else { Need::Constants };
        uses::expr(&mut self.scope, value, need);
        if !self.scope.defs.types_in(value).is_empty() {
            survey::types(&mut self.scope);
        }
        self.check_stays_text(name, value);
    }

    /// Warns where `-D` turns a string into a number that is spelt otherwise.
    fn check_stays_text(&mut self, name: Name, default: &Expr) {
        let (session, is_defined) = (&self.scope.session, self.scope.is_defined(name.symbol));
        if let (ExprKind::Str(_), true) = (&default.kind, is_defined)
            && let Some((name, text)) =
                session.settings.defines.get_key_value(&session.names[name.symbol])
            && let Ok((bits, ty)) = literal::signed_number(text)
            && let printed = NumberText::new(bits, ty.is_signed())
            && printed.as_bytes() != text.as_bytes()
        {
            let message = format!(
                "-D {name}: `{text}` is a number, which is written as `{}`, and the default is a string",
                printed.as_bytes().escape_ascii()
            );
            let warning = Diagnostic::new(Class::Warning, default.span, message);
            self.scope
                .session
                .report(warning.help(format!("quotes keep it text: -D '{name}=\"{text}\"'")));
        }
    }

    fn define(&mut self, id: DefId, value: &Expr) {
        if !self.scope.is_defined(self.scope.defs[id].symbol) {
            self.evaluator.define(self.scope.session, self.scope.defs, id, value);
        }
    }

    fn branch(&mut self, choice: If<Item>) -> Option<()> {
        let (span, mut taken) = (choice.branches[0].0.span, None);
        for (condition, items) in choice.branches {
            if taken.is_some() {
                uses::expr(&mut self.scope, &condition, Need::Nothing);
                continue;
            }
            uses::expr(&mut self.scope, &condition, Need::Constants);
            let holds =
                self.evaluator.condition(self.scope.session, self.scope.defs, &condition)?;
            taken = holds.then_some(items);
        }
        self.scope.session.descend(span)?;
        taken.unwrap_or(choice.otherwise).into_iter().for_each(|item| self.item(item));
        self.scope.session.ascend();
        Some(())
    }

    fn include(&mut self, source: &ImportSource, statement: Span) -> Option<()> {
        let text = self.text(source, Wanted::Included)?;
        let parsed = self.reader.open(self.scope.session, text, statement)?;
        self.scope.session.descend(statement)?;
        self.source(parsed);
        self.scope.session.ascend();
        self.reader.close();
        Some(())
    }

    fn import(&mut self, &Import { ref source, name, span }: &Import) -> Option<()> {
        let text = self.text(source, Wanted::Imported)?;
        let id = self.module_of(text, name, span)?;
        self.scope.declare(name, DefKind::Import(id)).map(drop)
    }

    /// Imports the other layouts of a macro call that this one names, and does not declare.
    fn neighbours(&mut self, items: &[Item]) {
        for (name, text) in self.reader.neighbours(self.scope.session) {
            if !items.iter().any(|item| declares(item, name)) {
                match self.module_of(text, name, name.span) {
                    Some(id) => self.scope.add_neighbour(name.symbol, id),
                    None => self.is_incomplete = true,
                }
            }
        }
    }

    fn module_of(&mut self, text: Text<'r>, name: Name, statement: Span) -> Option<ModuleId> {
        let Scope { session, defs, .. } = &mut self.scope;
        if let Some(&(_, id)) =
            self.reader.imported.iter().find(|(known, _)| known.is(&text.identity))
        {
            return Some(id);
        }
        let identity = text.identity.clone();
        let parsed = self.reader.open(session, text, statement)?;
        session.descend(statement)?;
        let id = defs.add_module(Some(name.symbol));
        module((session, defs), self.reader, self.evaluator, id, parsed);
        session.ascend();
        self.reader.close();
        self.reader.imported.push((identity, id));
        (!session.is_halted).then_some(id)
    }

    fn text(&mut self, source: &ImportSource, wanted: Wanted) -> Option<Text<'r>> {
        match source {
            ImportSource::Library(name) => Text::of_format(self.scope.session, *name, wanted),
            ImportSource::File(path) => {
                uses::expr(&mut self.scope, path, Need::Constants);
                let found = self.evaluator.path(self.scope.session, self.scope.defs, path)?;
                Text::of_file(self.scope.session, &found, path.span, wanted)
            }
        }
    }
}

fn declares(item: &Item, name: Name) -> bool {
    let own = match item {
        Item::Section(section) => section.name,
        Item::Input(input) => input.member.name,
        Item::Type(decl) => decl.name,
        Item::Import(import) => import.name,
        Item::Obj(obj) => obj.name,
        Item::If(choice) => {
            let branches = choice.branches.iter().flat_map(|(_, items)| items);
            return branches.chain(&choice.otherwise).any(|item| declares(item, name));
        }
        _ => return false,
    };
    own.symbol == name.symbol
}
