brink::layout! {
    section s { wr8 1; }
    output s;
}

fn main() {}
