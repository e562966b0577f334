fn main() {
    let _ = brink::brink! {
        include "files/broken.brink";
        output shared;
    };
}
