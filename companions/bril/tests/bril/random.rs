//! The interpreter joins neighbouring instructions. Random programs, rich in such pairs and in
//! jumps into them, must behave as under the plainest evaluator.

use brink_bril::Limits;

use crate::run_within;

const STEPS: u64 = 300;
const COMPARISONS: [&str; 5] = ["eq", "lt", "le", "gt", "ge"];

/// The numbers are of variables (`i0` to `i2`, `b0` and `b1`), of comparisons, or of labels.
#[derive(Clone, Copy)]
enum Step {
    Const(usize, i64),
    Add(usize, usize, usize),
    Sub(usize, usize, usize),
    Compare(usize, usize, usize, usize),
    Branch(usize, usize, usize),
    Jump(usize),
    Print,
}

#[test]
fn joined_instructions_behave_as_their_parts() {
    let mut limits = Limits::default();
    limits.steps = STEPS;
    let mut rng = fastrand::Rng::with_seed(2);
    let mut finished = 0;
    for _ in 0..1500 {
        let steps = generate(&mut rng);
        let source = spell(&steps);
        let (output, count) = run_within(&limits, &source, &["1", "-3", "2", "true", "false"]);
        let (wanted_output, wanted_count) = evaluate(&steps);
        assert_eq!(count.as_ref().ok(), wanted_count.as_ref(), "{source}");
        // A run stops before the straight piece of code that would pass the limit.
        let compared = if count.is_ok() { wanted_output.len() } else { output.len() };
        assert_eq!(output, wanted_output[..compared], "{source}");
        finished += usize::from(count.is_ok());
    }
    assert!(finished > 300, "{finished}");
}

fn generate(rng: &mut fastrand::Rng) -> Vec<Step> {
    const LEN: usize = 12;
    let mut steps = Vec::new();
    while steps.len() < LEN {
        let [a, b, c, truth, other, comparison, yes, no] =
            [3, 3, 3, 2, 2, 5, LEN + 1, LEN + 1].map(|end| rng.usize(..end));
        match rng.u8(..10) {
            0 | 1 => steps.push(Step::Add(a, b, c)),
            8 | 9 => steps.extend([Step::Compare(comparison, 1, a, b), Step::Branch(1, yes, no)]),
            2 => {
                steps.extend([Step::Compare(comparison, truth, a, b), Step::Branch(other, yes, no)])
            }
            4 => steps.push(Step::Jump(yes)),
            5 => steps.push(Step::Sub(a, b, c)),
            6 | 7 => steps.push(Step::Const(a, rng.i64(-2..3) << rng.u8(..20))),
            _ => steps.push(Step::Print),
        }
    }
    steps.push(Step::Print);
    steps
}

fn spell(steps: &[Step]) -> String {
    let lines = steps.iter().enumerate().map(|(label, step)| {
        let instruction = match *step {
            Step::Const(dest, value) => format!("i{dest} = const {value}"),
            Step::Sub(dest, a, b) => format!("i{dest} = sub i{a} i{b}"),
            Step::Add(dest, a, b) => format!("i{dest} = add i{a} i{b}"),
            Step::Compare(op, dest, a, b) => format!("b{dest} = {} i{a} i{b}", COMPARISONS[op]),
            Step::Branch(truth, yes, no) => format!("br b{truth} .l{yes} .l{no}"),
            Step::Jump(target) => format!("jmp .l{target}"),
            Step::Print => "print i0 i1 i2 b0".to_owned(),
        };
        let is_target = |step: &Step| match *step {
            Step::Branch(_, yes, no) => [yes, no].contains(&label),
            Step::Jump(target) => target == label,
            _ => false,
        };
        match steps.iter().any(is_target) {
            true => format!(".l{label}: {instruction};\n"),
            false => format!("{instruction};\n"),
        }
    });
    format!(
        "@main(i0: int, i1: int, i2: int, b0: bool, b1: bool) {{\n{}}}",
        String::from_iter(lines)
    )
}

/// The output, and the number of instructions unless it passes the limit.
fn evaluate(steps: &[Step]) -> (String, Option<u64>) {
    let (mut i, mut b) = ([1i64, -3, 2], [true, false]);
    let (mut output, mut at) = (String::new(), 0);
    for count in 1..=STEPS {
        at += 1;
        match steps[at - 1] {
            Step::Const(dest, value) => i[dest] = value,
            Step::Sub(dest, x, y) => i[dest] = i[x].wrapping_sub(i[y]),
            Step::Add(dest, x, y) => i[dest] = i[x].wrapping_add(i[y]),
            Step::Compare(op, dest, x, y) => {
                b[dest] = [i64::eq, i64::lt, i64::le, i64::gt, i64::ge][op](&i[x], &i[y]);
            }
            Step::Branch(truth, yes, no) => at = if b[truth] { yes } else { no },
            Step::Jump(target) => at = target,
            Step::Print => output += &format!("{} {} {} {}\n", i[0], i[1], i[2], b[0]),
        }
        if at == steps.len() {
            return (output, Some(count));
        }
    }
    (output, None)
}
