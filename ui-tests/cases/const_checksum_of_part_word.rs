const NAME: &str = "hello";

fn main() {
    let _ = brink::bytes! {
        input const NAME: str;
        section s { wr std::sum32(NAME); }
        output s;
    };
}
