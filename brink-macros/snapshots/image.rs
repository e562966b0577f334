fn expansion() {
    {
        use brink::__private as __brink;
        let __i0: &[u8] = __brink::as_bytes(&r#app);
        __brink::attempt(|| {
            let mut __image = __brink::IntoVec::new();
            let __out = &mut __image;
            let __n0: u64 = __i0.len() as u64;
            let __n1: u64 = match __brink::Op::AtMost.apply(__n0, 17179869184u64) {
                __brink::Some(__value) => __value,
                __brink::None => {
                    return __brink::Err(
                        __brink::Error::with_numbers(
                            &__brink::Site {
                                file: &"src/main.rs",
                                line: 1u32,
                                kind: __brink::ErrorKind::Invalid,
                                message: b"this reads \xFF bytes, which passes the output size limit of 0x400000000, in `std::crc32(app)`",
                            },
                            [__n0, 0, 0],
                            0u8,
                        ),
                    );
                }
            };
            let __n3: u64 = __brink::or_zero(__brink::Op::WrappingAdd.apply(8u64, __n0));
            let __n4: u64 = __brink::or_zero(
                __brink::Op::WrappingAdd.apply(32768u64, __n3),
            );
            let __n5: u64 = __brink::or_zero(__brink::Op::PadTo.apply(__n4, 4u64));
            let __n6: u64 = __brink::or_zero(__brink::Op::WrappingAdd.apply(__n3, __n5));
            let __n8: u64 = match __brink::Op::AtMost.apply(__n6, 17179869184u64) {
                __brink::Some(__value) => __value,
                __brink::None => {
                    return __brink::Err(
                        __brink::Error::with_numbers(
                            &__brink::Site {
                                file: &"src/main.rs",
                                line: 1u32,
                                kind: __brink::ErrorKind::Invalid,
                                message: b"the image takes \xFF bytes, which passes the output size limit of 0x400000000, in `output all 0x8000`",
                            },
                            [__n6, 0, 0],
                            0u8,
                        ),
                    );
                }
            };
            let __size = __brink::Target::open(__out, __n8)?;
            let __n2: u64 = {
                let mut __feed = __brink::Feed(__brink::digest::Crc32::new());
                let __sink = &mut __feed;
                __brink::Sink::put(__sink, __i0);
                __feed
                    .finish(
                        &__brink::Site {
                            file: &"src/main.rs",
                            line: 1u32,
                            kind: __brink::ErrorKind::Invalid,
                            message: b"`std::crc32(app)` failed: ",
                        },
                    )?
            };
            let __n10: u64 = __brink::or_zero(
                __brink::Op::WrappingAdd.apply(8u64, __n0),
            );
            let __n11: u64 = __brink::or_zero(
                __brink::Op::WrappingAdd.apply(__n10, __n5),
            );
            {
                let __sink = &mut *__out;
                __brink::Sink::put_run(
                    __sink,
                    &{
                        let mut __run = *b"FW\0\0\0\0\0\0";
                        __brink::store::<2usize>(&mut __run, 2usize, __n0, false);
                        __brink::store::<4usize>(&mut __run, 4usize, __n2, false);
                        __run
                    },
                );
                __brink::Sink::put(__sink, __i0);
                __brink::Sink::repeat(__sink, b"\xFF", __n5);
            }
            __brink::Ok(
                __image
                    .into_image(
                        &[
                            __brink::Placed {
                                addr: 32768u64,
                                offset: 0u64,
                                len: __n6,
                            },
                        ],
                        __brink::None,
                    ),
            )
        })
    }
}
