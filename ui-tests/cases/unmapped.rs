brink::layout! {
    #[unmapped(Found)]
    Wide { input name: str; section s { wr std::utf16le(name); wr16 0; } output s; }
    #[unmapped(Parts)]
    Split {
        input app: loadable;
        section s {
            wr8 count(std::segments(app));
            for part in std::segments(app) { wr32 part.addr; wr8 sizeof(part.data); wr part.data; }
        }
        output s;
    }
    #[unmapped(Either)]
    Twice {
        input wide: bool; input items: [u8];
        section s { wr8 wide; wr8 count(items); if wide { wr16 items; } else { wr8 items; } }
        output s;
    }
    #[unmapped(Gaps)]
    Spaced {
        input app: bytes;
        section s { wr8 sizeof(app); wr app; for i in 0..sizeof(app) { wr8 0, rd8(app, i); } }
        output s;
    }
    #[unmapped(Rest)]
    Open { input rest: bytes; section s { wr rest; } output s; }
    #[unmapped]
    Nameless { section s { wr8 1; } output s; }
}

fn main() {}
