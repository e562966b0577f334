fn main() {
    let (version, name, mac) = (1u64, 5u8, [0u8; 4]);
    let _ = brink::brink! {
        input version: u32;
        input name: str;
        input mac: [u8; 6];
        input absent: u8;
        section s { wr32 version; wrs name; wr mac; wr8 absent; }
        output s;
    };
}
