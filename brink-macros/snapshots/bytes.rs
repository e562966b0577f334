fn expansion() {
    {
        use brink::__private as __brink;
        const __I0: u64 = {
            let __value: &u32 = &r#SERIAL;
            *__value as u64
        };
        const __N0: u64 = __I0;
        const __N1: u64 = __brink::or_zero(__brink::Op::Ne.apply(__N0, 0u64));
        const __CHECK1: u64 = match __brink::Op::NotZero.apply(__N1, 0u64) {
            __brink::Some(__value) => __value,
            __brink::None => {
                ::core::panic!(
                    "{}", __brink::Message::new(&
                    ["assertion failed: `SERIAL != 0` compares ", " with 0"], &
                    [__brink::Value::Unsigned(__N0)]).as_str()
                )
            }
        };
        #[allow(long_running_const_eval)]
        const __CHECK2: u64 = __brink::digest::constant::xor(
            &{
                let mut __run = *b"ID\0\0\0\0";
                __brink::store::<4usize>(&mut __run, 2usize, __N0, false);
                __run
            },
        );
        #[allow(long_running_const_eval)]
        const __P7: [u8; __brink::to_usize(7u64)] = {
            let mut __array = [0; __brink::to_usize(7u64)];
            let __sink = &mut __brink::Filler::new(&mut __array);
            __brink::Filler::put(
                __sink,
                &{
                    let mut __run = *b"ID\0\0\0\0\0";
                    __brink::store::<4usize>(&mut __run, 2usize, __N0, false);
                    __brink::store::<1usize>(&mut __run, 6usize, __CHECK2, false);
                    __run
                },
            );
            __array
        };
        __P7
    }
}
