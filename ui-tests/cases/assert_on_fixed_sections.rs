fn main() {
    let app = vec![0u8; 4];
    let _ = brink::brink! {
        input app: bytes;
        section head { wr32 1; }
        section foot { wr16 2; }
        section s {
            wr head; wr app; wr foot;
            assert sizeof(head) == 8;
            assert sizeof(foot) == 4, "the footer has ", sizeof(foot), " bytes";
        }
        output s;
    };
}
