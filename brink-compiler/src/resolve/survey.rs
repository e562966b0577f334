//! The second pass: declares the labels, and resolves the names in all that is declared.

use super::definitions::{DefId, DefKind, Target};
use super::evaluator::Evaluator;
use super::scope::Scope;
use super::uses::{self, Need};
use brink_syntax::ast::{
    Expr, ExprKind, If, Item, Match, Member, Name, Section, Statement, StatementKind,
};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use hashbrown::{HashMap, HashSet};

/// The types and defaults of inputs and members, and the properties of regions and objs.
pub fn declarations(scope: &mut Scope<'_, '_>) {
    types(scope);
    let own = scope.own();
    for id in [&own.inputs[..], &own.regions, &own.objs].concat() {
        match scope.defs[id].kind.clone() {
            DefKind::Input(input) => member(scope, &input.member),
            DefKind::Region(region, _) => {
                region
                    .properties
                    .iter()
                    .for_each(|(_, value)| uses::expr(scope, value, Need::Regions(id)));
            }
            // An obj is read only if it is used.
            DefKind::Obj(obj) => {
                obj.properties
                    .iter()
                    .for_each(|(_, value)| uses::expr(scope, value, Need::Nothing));
            }
            _ => {}
        }
    }
}

/// The types that have been declared since this last ran.
pub fn types(scope: &mut Scope<'_, '_>) {
    while let Some(&id) = scope.defs[scope.module].types.get(scope.types_resolved) {
        scope.types_resolved += 1;
        let DefKind::Type(decl) = scope.defs[id].kind.clone() else { continue };
        distinct(scope, decl.variants.iter().map(|it| it.name), "variants");
        for variant in &decl.variants {
            distinct(scope, variant.members.iter().map(|it| it.name), "members");
            variant.members.iter().for_each(|it| member(scope, it));
        }
    }
}

fn member(scope: &mut Scope<'_, '_>, member: &Member) {
    uses::ty(scope, &member.ty);
    member.default.iter().for_each(|value| uses::typed(scope, value, Need::Constants));
}

fn distinct(scope: &mut Scope<'_, '_>, names: impl Iterator<Item = Name>, what: &str) {
    let mut seen = HashSet::new();
    for name in names.filter(|it| !seen.insert(it.symbol)) {
        let message = format!("there are two {what} called `{}`", scope.text(name.symbol));
        scope.session.report(Diagnostic::new(Class::Name, name.span, message));
    }
}

/// The sections, and the top-level statements.
pub fn bodies(scope: &mut Scope<'_, '_>, evaluator: &mut dyn Evaluator) {
    let (sections, actions) = (scope.own().sections.clone(), scope.own().actions.clone());
    let (arms, label_arms) = Default::default();
    let mut survey =
        Survey { scope, evaluator, task: Task::DeclareLabels, loops: 0, arms, label_arms };
    for task in [Task::DeclareLabels, Task::Resolve(Need::Anything)] {
        survey.task = task;
        sections.iter().for_each(|&id| survey.section(id));
    }
    for action in actions.iter() {
        match action {
            Item::Statement(statement) => survey.statement(statement),
            Item::Output { section, address, packed, .. } => {
                uses::name(survey.scope, *section, Need::Anything);
                address
                    .iter()
                    .chain(packed)
                    .for_each(|expr| uses::expr(survey.scope, expr, Need::Anything));
            }
            _ => {}
        }
    }
}

struct Survey<'v, 'a, 's> {
    scope: &'v mut Scope<'a, 's>,
    evaluator: &'v mut dyn Evaluator,
    task: Task,
    /// How many loops are around the statement at hand.
    loops: usize,
    /// The arms around it.
    arms: Vec<Arm>,
    /// For each label in an arm, the arms around its last declaration.
    label_arms: HashMap<DefId, Vec<Arm>>,
}

/// An `if` or a `match`, and the index of one of its arms.
type Arm = (Span, usize);

/// Labels come first, since they may be used before they are declared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    DeclareLabels,
    Resolve(Need),
}

impl Survey<'_, '_, '_> {
    fn section(&mut self, id: DefId) {
        let Some(section) = self.scope.defs.section(id).cloned() else { return };
        if self.task == Task::DeclareLabels {
            self.heading(&section);
        }
        self.scope.section = Some(id);
        for parameter in &section.parameters {
            if let Task::Resolve(need) = self.task {
                parameter.ty.iter().for_each(|ty| uses::ty(self.scope, ty));
                parameter.default.iter().for_each(|value| uses::typed(self.scope, value, need));
            }
            self.scope.push_local(parameter.name);
        }
        self.block(&section.body);
        self.scope.locals.clear();
        self.scope.section = None;
    }

    fn heading(&mut self, section: &Section) {
        distinct(self.scope, section.parameters.iter().map(|it| it.name), "parameters");
        let Some(name) = section.region else { return };
        let Some(id) = uses::name(self.scope, name, Need::Anything) else { return };
        let text = &self.scope.session.names[name.symbol];
        let error = |message: String| Diagnostic::new(Class::Name, name.span, message);
        let error = match &mut self.scope.defs[id].kind {
            DefKind::Region(_, bound) => {
                let Some(first) = bound.replace(section.name) else { return };
                error(format!("region `{text}` already holds a section"))
                    .label(first.span, "this one")
                    .help("write both from one section")
            }
            other => error(format!("`{text}` is {}, not a region", other.describe())),
        };
        self.scope.session.report(error);
    }

    fn block(&mut self, block: &[Statement]) {
        let (locals, mut unlabelled) = (self.scope.locals.len(), 0);
        for (index, statement) in block.iter().enumerate() {
            if self.scope.session.is_halted {
                break;
            }
            if let (StatementKind::Label(name), Task::DeclareLabels) = (&statement.kind, self.task)
            {
                let kind = |at: usize| block.get(at).map(|it| &it.kind);
                unlabelled = unlabelled.max(index);
                while let Some(StatementKind::Label(_)) = kind(unlabelled) {
                    unlabelled += 1;
                }
                self.label(*name, matches!(kind(unlabelled), Some(StatementKind::Write(_))));
            }
            self.statement(statement);
        }
        self.scope.locals.truncate(locals);
    }

    fn statement(&mut self, statement: &Statement) {
        match (&statement.kind, self.task) {
            (StatementKind::Write(data), Task::Resolve(need)) => {
                uses::written(self.scope, data, need)
            }
            (StatementKind::Let(_, value), Task::Resolve(need)) => {
                uses::typed(self.scope, value, need)
            }
            (kind, Task::Resolve(need)) => {
                kind.each_expr(&mut |expr| uses::expr(self.scope, expr, need))
            }
            (_, Task::DeclareLabels) => {}
        }
        match &statement.kind {
            StatementKind::Load(_) => self.scope.defs.has_load = true,
            StatementKind::Patch { body, .. } => {
                self.scope.defs.has_patch = true;
                self.block(body);
            }
            StatementKind::Ignore(body) => {
                self.scope.defs.has_ignore = true;
                self.block(body);
            }
            StatementKind::Unsigned(body) => self.block(body),
            StatementKind::Let(name, _) => self.scope.push_local(*name),
            StatementKind::If(choice) => self.branches(choice, statement.span),
            StatementKind::Match(choice) => self.match_arms(choice, statement.span),
            StatementKind::For(repeat) => {
                let locals = self.scope.locals.len();
                repeat
                    .counter
                    .iter()
                    .chain([&repeat.variable])
                    .for_each(|&name| self.scope.push_local(name));
                self.loops += 1;
                self.block(&repeat.body);
                self.loops -= 1;
                self.scope.locals.truncate(locals);
            }
            _ => {}
        }
    }

    fn label(&mut self, name: Name, names_data: bool) {
        let Some(section) = self.scope.section else { return };
        let is_in_loop = self.loops > 0;
        // Arms that exclude each other may have the same label.
        let excludes =
            |other: &Vec<Arm>| other.iter().zip(&self.arms).any(|(a, b)| a.0 == b.0 && a.1 != b.1);
        let twin = self.scope.label_in(section, name.symbol);
        let id = match twin.filter(|id| self.label_arms.get(id).is_some_and(excludes)) {
            Some(id) => {
                if let DefKind::Label { names_data: all, is_in_loop: any, .. } =
                    &mut self.scope.defs[id].kind
                {
                    (*all, *any) = (*all && names_data, *any || is_in_loop);
                }
                self.scope.defs.bind(name, Target::Def(id));
                Some(id)
            }
            None => self.scope.declare_label(
                section,
                name,
                DefKind::Label { section, names_data, is_in_loop },
            ),
        };
        if let Some(id) = id.filter(|_| !self.arms.is_empty()) {
            self.label_arms.insert(id, self.arms.clone());
        }
    }

    /// A branch that constants alone rule out has no labels, and its names need not exist.
    fn branches(&mut self, choice: &If<Statement>, span: Span) {
        let mut is_decided = self.task == Task::Resolve(Need::Nothing);
        for (index, (condition, body)) in choice.branches.iter().enumerate() {
            let holds = if is_decided { Some(false) } else { self.known_condition(condition) };
            let locals = self.scope.locals.len();
            if let ExprKind::Matches(test) = &condition.kind {
                uses::pattern(self.scope, &test.0);
            }
            self.arm((span, index), body, holds != Some(false));
            self.scope.locals.truncate(locals);
            is_decided |= holds == Some(true);
        }
        self.arm((span, choice.branches.len()), &choice.otherwise, !is_decided);
    }

    fn match_arms(&mut self, choice: &Match, span: Span) {
        for (index, (pattern, body)) in choice.arms.iter().enumerate() {
            let locals = self.scope.locals.len();
            uses::pattern(self.scope, pattern);
            self.arm((span, index), body, true);
            self.scope.locals.truncate(locals);
        }
    }

    fn arm(&mut self, arm: Arm, body: &[Statement], is_possible: bool) {
        self.arms.push(arm);
        if is_possible {
            self.block(body);
        } else if let task @ Task::Resolve(_) = self.task {
            self.task = Task::Resolve(Need::Nothing);
            self.block(body);
            self.task = task;
        }
        self.arms.pop();
    }

    /// The truth of `condition`, if it is made of literals and constants alone.
    fn known_condition(&mut self, condition: &Expr) -> Option<bool> {
        self.is_constant(condition).then_some(())?;
        uses::expr(self.scope, condition, Need::Constants);
        self.evaluator.condition(self.scope.session, self.scope.defs, condition)
    }

    fn is_constant(&mut self, expr: &Expr) -> bool {
        let mut is_constant = match expr.kind {
            ExprKind::Name(name) => self
                .scope
                .find(name.symbol)
                .is_some_and(|id| matches!(self.scope.defs[id].kind, DefKind::Const)),
            ExprKind::Call(_) | ExprKind::Record(_) | ExprKind::Matches(_) => false,
            _ => true,
        };
        expr.each_operand(&mut |operand| is_constant &= self.is_constant(operand));
        is_constant
    }
}
