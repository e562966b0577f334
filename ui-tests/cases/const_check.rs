const SLOTS: u32 = 5;
const NAME: &str = "pump";

fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input const SLOTS: u32;
        input const NAME: str;
        input app: bytes;
        section s {
            wr app;
            assert SLOTS * 2 <= 8, NAME, " has too many";
            wr8 10 / (SLOTS - 5);
        }
        output s;
    };
}
