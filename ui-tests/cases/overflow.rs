fn main() {
    let _ = brink::brink! {
        section s { wr64 0xFFFF_FFFF_FFFF_FFFF + 1; wr8 1 / 0; }
        output s;
    };
}
