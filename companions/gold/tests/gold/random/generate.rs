//! Makes up programs.

use fastrand::Rng;

use super::model::{Expr, Function, Int, LENGTH, Place, Program, Statement, list};

const U8: Int = Int { bits: 8, signed: false };
const U16: Int = Int { bits: 16, signed: false };

fn all_types() -> impl Iterator<Item = Int> {
    (0..8).map(|index| Int { bits: 8 * (index / 2 + 1), signed: index % 2 == 1 })
}

pub struct Generator {
    rng: Rng,
    program: Program,
    /// Each with whether it may be assigned to.
    locals: Vec<(String, Int, bool)>,
    names: usize,
    /// Calls in calls multiply the running time.
    calls_left: usize,
}

impl Generator {
    /// Each type has a variable and an array, with a pointer and a slice.
    pub fn new(seed: u64) -> Self {
        let program =
            Program { globals: Vec::new(), declarations: String::new(), functions: Vec::new() };
        let mut this = Self {
            rng: Rng::with_seed(seed),
            program,
            locals: Vec::new(),
            names: 0,
            calls_left: 0,
        };
        for int in all_types() {
            let (scalar, row) = (this.number(int), [(); LENGTH].map(|()| this.number(int)));
            this.program.declarations += &format!(
                "constant out-{int}: &{int} = mem.as-pointer(0xdf00)\n\
                 let mut g-{int}: {int} = {scalar} let p-{int}: &{int} = &g-{int}\n\
                 let mut a-{int}: [{int}; 70 to 74] = [{}] let s-{int}: &[{int}] = &a-{int}\n",
                list(row, ", ")
            );
            let globals = [(format!("g-{int}"), vec![scalar]), (format!("a-{int}"), row.to_vec())];
            this.program.globals.extend(globals);
        }
        this
    }

    pub fn expressions(mut self) -> Program {
        let mut body = Vec::new();
        for int in all_types() {
            body.push(self.binding(int));
            body.extend((0..8).map(|depth| Statement::Print(int, self.expr(int, 1 + depth % 3))));
        }
        body.push(Statement::Return(Expr::Number(U8, 0)));
        self.program.functions.push(Function { parameters: Vec::new(), result: U8, body });
        self.program
    }

    pub fn program(mut self) -> Program {
        for index in 0..4 {
            let count = if index == 3 { 0 } else { self.rng.usize(0..9) };
            let parameters = Vec::from_iter((0..count).map(|_| (self.name(), self.int())));
            self.locals = parameters.iter().map(|(name, int)| (name.clone(), *int, true)).collect();
            self.calls_left = if index == 3 { 6 } else { 2 };
            let result = self.int();
            let mut body = Vec::from_iter((0..9).map(|_| self.statement(2, false, result)));
            let read = |(name, int, _): &(String, Int, bool)| {
                Statement::Print(*int, Expr::Read(variable(name)))
            };
            body.extend(self.locals.iter().map(read));
            body.push(Statement::Return(self.expr(result, 2)));
            if self.may_point_at(index) {
                let types = list(parameters.iter().map(|(_, int)| int), ", ");
                self.program.declarations +=
                    &format!("let mut fp{index}: &fun({types}) -> {result} = &f{index}\n");
            }
            self.program.functions.push(Function { parameters, result, body });
        }
        self.program
    }

    /// Two such functions of one type could be taken for recursion.
    fn may_point_at(&self, function: usize) -> bool {
        function == 0
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn int(&mut self) -> Int {
        Int { bits: self.pick(&[8, 8, 16, 16, 24, 32]), signed: self.rng.bool() }
    }

    /// Often at the edge of a byte or of the type.
    fn number(&mut self, int: Int) -> i64 {
        let edge = (1i64 << self.pick(&[0, 1, 3, 7, 8, 15, 16, 23, 24, 31])) + self.rng.i64(-1..=1);
        let (any, small) = (self.rng.i64(..), self.rng.i64(-3..12));
        int.wrap(self.pick(&[edge, edge, -edge, any, any, small, 1]))
    }

    fn binding(&mut self, int: Int) -> Statement {
        let (name, value) = (self.name(), self.assignable(int, 2));
        self.locals.push((name.clone(), int, true));
        Statement::Let(name, int, value)
    }

    fn block(&mut self, depth: u32, in_loop: bool, result: Int) -> Vec<Statement> {
        let outer = self.locals.len();
        let mut block =
            Vec::from_iter((0..self.rng.u8(0..4)).map(|_| self.statement(depth, in_loop, result)));
        match self.rng.u8(0..24) {
            0..=2 if in_loop => block.push(Statement::Break),
            3..=5 if in_loop => block.push(Statement::Continue),
            6 => block.push(Statement::Return(self.expr(result, 1))),
            _ => {}
        }
        self.locals.truncate(outer);
        block
    }

    fn statement(&mut self, depth: u32, in_loop: bool, result: Int) -> Statement {
        let mut int = self.int();
        match self.rng.u8(0..if depth == 0 { 8 } else { 11 }) {
            0..=1 => self.binding(int),
            2..=5 => {
                if let (true, Some(local)) = (self.rng.bool(), self.rng.choice(&self.locals)) {
                    int = local.1;
                }
                let (place, operator) =
                    (self.place(int, 1, true), self.pick(&["=", "=", "+=", "-="]));
                Statement::Assign(place, int, operator, self.assignable(int, 2))
            }
            6..=7 => Statement::Print(int, self.assignable(int, 2)),
            8..=9 => {
                let condition = self.condition(2);
                let [then, otherwise] = [(); 2].map(|()| self.block(depth - 1, in_loop, result));
                Statement::If(condition, then, otherwise)
            }
            _ => {
                let (name, base) =
                    (self.name(), self.number(int).min(int.wrap(i64::MAX >> (64 - int.bits)) - 4));
                let bounds = [0, 1].map(|step| {
                    let small =
                        Expr::Infix(U8, self.boxed(U8, 1), ">>", Box::new(Expr::Number(U8, 6)));
                    let base = Box::new(Expr::Number(int, base + step));
                    Expr::Infix(int, base, "+", Box::new(Expr::Convert(int, Box::new(small))))
                });
                self.locals.push((name.clone(), int, false));
                let body = self.block(depth - 1, true, result);
                self.locals.pop();
                Statement::For(name, int, bounds, body)
            }
        }
    }

    fn place(&mut self, int: Int, depth: u32, is_target: bool) -> Place {
        let locals = self.locals.iter().filter(|local| local.1 == int && (local.2 || !is_target));
        let local = self.rng.choice(Vec::from_iter(locals)).map(|local| variable(&local.0));
        let (name, spelling, start) = match (self.rng.u8(0..if depth == 0 { 6 } else { 9 }), local)
        {
            (0..=3, Some(local)) => return local,
            (0..=4, _) => return variable(&format!("g-{int}")),
            (5, _) => {
                return Place { spelling: format!("@p-{int}"), ..variable(&format!("g-{int}")) };
            }
            (6, _) => (format!("a-{int}"), format!("s-{int}"), 0),
            _ => (format!("a-{int}"), format!("a-{int}"), 70),
        };
        let index_type = self.pick(&[U8, U16]);
        Place { name, spelling, start, index: Some(self.boxed(index_type, depth - 1)) }
    }

    /// Of this type, or of one that widens to it.
    fn assignable(&mut self, int: Int, depth: u32) -> Expr {
        let (bits, depth) =
            (int.bits.min(self.pick(&[8, 16, 32, 32, 32])), self.rng.u32(0..=depth));
        self.expr(Int { bits, ..int }, depth)
    }

    fn boxed(&mut self, int: Int, depth: u32) -> Box<Expr> {
        Box::new(self.expr(int, depth))
    }

    fn expr(&mut self, int: Int, depth: u32) -> Expr {
        let below = depth.saturating_sub(1);
        match self.rng.u8(0..if depth == 0 { 3 } else { 19 }) {
            0 => Expr::Number(int, self.number(int)),
            1..=3 => Expr::Read(self.place(int, depth, false)),
            4..=5 => {
                let from = self.int();
                Expr::Convert(int, self.boxed(from, below))
            }
            6 => Expr::Convert(int, Box::new(self.condition(below))),
            7 => Expr::Prefix(
                int,
                self.pick(&["-", "bitnot"][..2 - usize::from(int.signed)]),
                self.boxed(int, below),
            ),
            8..=9 => {
                let count = Box::new(Expr::Number(U8, self.rng.i64(0..i64::from(int.bits) + 2)));
                Expr::Infix(int, self.boxed(int, below), self.pick(&["<<", ">>"]), count)
            }
            10..=11 if !int.signed => {
                let operator = self.pick(&["bitand", "bitor", "bitxor"]);
                Expr::Infix(int, self.boxed(int, below), operator, self.boxed(int, below))
            }
            12..=13 if self.calls_left > 0 && !self.program.functions.is_empty() => {
                Expr::Convert(int, Box::new(self.call(below)))
            }
            _ => {
                let (left, operator) = (self.boxed(int, below), self.pick(&["+", "-", "*", "/"]));
                let mut right = self.assignable(int, below);
                if operator == "/" && !matches!(right, Expr::Read(_) | Expr::Number(_, 1.. | ..=-1))
                {
                    // A divisor that is known to be zero would be an error.
                    let unknown = Box::new(Expr::Read(self.place(int, 0, false)));
                    right = Expr::Infix(int, Box::new(right), "*", unknown);
                }
                Expr::Infix(int, left, operator, Box::new(right))
            }
        }
    }

    fn call(&mut self, depth: u32) -> Expr {
        self.calls_left -= 1;
        let function = self.rng.usize(..self.program.functions.len());
        let types =
            Vec::from_iter(self.program.functions[function].parameters.iter().map(|it| it.1));
        let arguments = types.into_iter().map(|int| self.assignable(int, depth + 1)).collect();
        Expr::Call {
            function,
            by_pointer: self.may_point_at(function) && self.rng.bool(),
            arguments,
        }
    }

    fn condition(&mut self, depth: u32) -> Expr {
        match self.rng.u8(0..if depth == 0 { 1 } else { 6 }) {
            0..=2 => {
                let (int, operator) = (self.int(), self.pick(&["==", "!=", "<", "<=", ">", ">="]));
                let depth = depth.min(1);
                Expr::Infix(
                    U8,
                    Box::new(self.assignable(int, depth)),
                    operator,
                    Box::new(self.assignable(int, depth)),
                )
            }
            3 => Expr::Prefix(U8, "not", Box::new(self.condition(depth - 1))),
            _ => {
                let [left, right] = [(); 2].map(|()| Box::new(self.condition(depth - 1)));
                Expr::Infix(U8, left, self.pick(&["and", "or"]), right)
            }
        }
    }
}

fn variable(name: &str) -> Place {
    Place { name: name.to_owned(), spelling: name.to_owned(), index: None, start: 0 }
}
