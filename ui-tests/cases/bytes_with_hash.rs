const KEY: &str = "k";

fn main() {
    let _ = brink::bytes! {
        input const KEY: str;
        section s { wr std::sha256(KEY); }
        output s;
    };
}
