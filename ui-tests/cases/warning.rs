#![deny(deprecated)]

fn main() {
    let _ = brink::brink! {
        section unused { wr8 1; }
        section s { wr8 2; }
        output s;
    };
}
