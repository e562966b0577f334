fn main() {
    let _ = brink::brink! {
        section s { wrf "/no/such/file.bin"; }
        output s;
    };
}
