fn expansion() {
    ///The inputs of a binary layout.
    #[derive(
        ::core::fmt::Debug,
        ::core::clone::Clone,
        ::core::marker::Copy,
        ::core::cmp::PartialEq,
        ::core::cmp::Eq
    )]
    pub struct Packet<'a> {
        ///The input `payload: bytes`.
        pub r#payload: &'a [u8],
    }
    const _: () = {
        use brink::__private as __brink;
        #[doc(hidden)]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        pub struct __KnownOffsetAddr {
            pub offset: usize,
            pub addr: u64,
        }
        #[doc(hidden)]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]
        pub struct __Map {
            pub r#all: __KnownOffsetAddr,
        }
        impl<'a> Packet<'a> {
            /**Where the sections and labels lie, as far as that is known at compile time.

| Name | `.offset` | `.addr` | `.size` |
|---|---|---|---|
| `all` | 0 | 0x0 |  |
*/
            pub const MAP: __Map = __Map {
                r#all: __KnownOffsetAddr {
                    offset: __brink::to_usize(0u64),
                    addr: 0u64,
                },
            };
            /// The size of the image in bytes.
            ///
            /// # Errors
            /// A check that the size depends on, or that needs no function, fails for these inputs.
            #[inline]
            pub fn size(&self) -> __brink::Result<usize, __brink::Error> {
                self.__build(&mut __brink::Measure)
            }
            /// Writes the image to the front of `buffer`, and gives its size.
            ///
            /// # Errors
            /// A check fails for these inputs, or the buffer is too small. Nothing is written then.
            #[inline]
            pub fn write_into(
                &self,
                buffer: &mut [u8],
            ) -> __brink::Result<usize, __brink::Error> {
                self.__build(&mut __brink::IntoSlice(buffer))
            }
            /// Hands the image to `write` in blocks, each with its offset, and gives its size.
            ///
            /// # Errors
            /// A check fails for these inputs, in which case nothing is written; or `write` fails.
            pub fn write_with<__E>(
                &self,
                write: impl ::core::ops::FnMut(usize, &[u8]) -> __brink::Result<(), __E>,
            ) -> __brink::Result<usize, __brink::StorageError<__E>> {
                let mut __out = __brink::IntoBlocks::new(write);
                let __built = self.__build(&mut __out);
                __out.finish(__built)
            }
            /**Recovers the inputs from `image`, and checks that they give exactly these bytes.

# Errors
The image is cut short, a field is wrong, or a check fails.*/
            #[inline]
            pub fn parse(image: &'a [u8]) -> __brink::Result<Self, __brink::Error> {
                let __v0: u64 = match __brink::integer_at::<1usize>(image, 0u64, false) {
                    __brink::Some(__value) => __value,
                    __brink::None => {
                        return __brink::Err(
                            __brink::lacks(
                                image.len(),
                                const {
                                    &__brink::Field::new(
                                        (&"src/main.rs", 1u32),
                                        b"`wr8 sizeof(payload)`",
                                        __brink::Some(false),
                                        __brink::ErrorKind::Invalid,
                                    )
                                },
                                0u64,
                                1u64,
                                false,
                            ),
                        );
                    }
                };
                if !__brink::has(image, 1u64, __v0) {
                    return __brink::Err(
                        __brink::lacks(
                            image.len(),
                            const {
                                &__brink::Field::new(
                                    (&"src/main.rs", 1u32),
                                    b"`wr payload`",
                                    __brink::None,
                                    __brink::ErrorKind::Invalid,
                                )
                            },
                            1u64,
                            __v0,
                            false,
                        ),
                    );
                }
                let __layout = Self {
                    r#payload: __brink::data(image, 1u64, __v0),
                };
                let mut __difference = __brink::Difference::none();
                __layout
                    .__build(
                        &mut __brink::Compare::new(image, false, &mut __difference),
                    )?;
                __brink::Ok(__layout)
            }
            /**As `parse`, but other bytes may follow the image, as in a flash slot.

# Errors
The image is cut short, a field is wrong, or a check fails.*/
            #[inline]
            pub fn parse_prefix(
                image: &'a [u8],
            ) -> __brink::Result<Self, __brink::Error> {
                let __v0: u64 = match __brink::integer_at::<1usize>(image, 0u64, false) {
                    __brink::Some(__value) => __value,
                    __brink::None => {
                        return __brink::Err(
                            __brink::lacks(
                                image.len(),
                                const {
                                    &__brink::Field::new(
                                        (&"src/main.rs", 1u32),
                                        b"`wr8 sizeof(payload)`",
                                        __brink::Some(false),
                                        __brink::ErrorKind::Invalid,
                                    )
                                },
                                0u64,
                                1u64,
                                false,
                            ),
                        );
                    }
                };
                if !__brink::has(image, 1u64, __v0) {
                    return __brink::Err(
                        __brink::lacks(
                            image.len(),
                            const {
                                &__brink::Field::new(
                                    (&"src/main.rs", 1u32),
                                    b"`wr payload`",
                                    __brink::None,
                                    __brink::ErrorKind::Invalid,
                                )
                            },
                            1u64,
                            __v0,
                            false,
                        ),
                    );
                }
                let __layout = Self {
                    r#payload: __brink::data(image, 1u64, __v0),
                };
                let mut __difference = __brink::Difference::none();
                __layout
                    .__build(
                        &mut __brink::Compare::new(image, true, &mut __difference),
                    )?;
                __brink::Ok(__layout)
            }
            #[inline]
            fn __build<__T: __brink::Target>(
                &self,
                __out: &mut __T,
            ) -> __brink::Result<usize, __brink::Error> {
                let __i0: &[u8] = __brink::as_bytes(&self.r#payload);
                let __found = __brink::Target::found(__out);
                let __n0: u64 = __i0.len() as u64;
                let __n1: u64 = __brink::or_zero(
                    __brink::Op::WrappingAdd.apply(1u64, __n0),
                );
                let __n2: u64 = match __brink::Op::AtMost.apply(__n1, 17179869184u64) {
                    __brink::Some(__value) => __value,
                    __brink::None => {
                        return __brink::Err(
                            __brink::Error::with_numbers(
                                &__brink::Site {
                                    file: &"src/main.rs",
                                    line: 1u32,
                                    kind: __brink::ErrorKind::Invalid,
                                    message: b"the image takes \xFF bytes, which passes the output size limit of 0x400000000, in `output all`",
                                },
                                [__n1, 0, 0],
                                0u8,
                            ),
                        );
                    }
                };
                let __size = __brink::Target::open(__out, __n2)?;
                if __brink::Target::wants_only_size(__out) {
                    return __brink::Ok(__size);
                }
                let __n4: u64 = __brink::or_zero(
                    __brink::Op::WrappingAdd.apply(1u64, __n0),
                );
                {
                    let __sink = &mut *__out;
                    __brink::Sink::put_run(
                        __sink,
                        &{
                            let mut __run = *b"\0";
                            __brink::store::<1usize>(&mut __run, 0usize, __n0, false);
                            __run
                        },
                    );
                    __brink::Sink::put(__sink, __i0);
                }
                if let __brink::Some((__difference, __image)) = __brink::Target::difference(
                    __out,
                ) {
                    return __brink::Err(__difference.error_in(__image));
                }
                __brink::Ok(__size)
            }
        }
    };
}
