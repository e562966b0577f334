//! The names that a user's `void name(void)` cannot have.

/// Those of C99 to C23, and of common compilers.
const KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue \
    default defined do double else enum extern false float for goto if inline int long nullptr \
    register restrict return short signed sizeof static static_assert struct switch thread_local \
    true typedef typeof typeof_unqual union unsigned void volatile while _Alignas _Alignof _Atomic \
    _BitInt _Bool _Complex _Decimal128 _Decimal32 _Decimal64 _Generic _Imaginary _Noreturn _Pragma \
    _Static_assert _Thread_local";

/// What the included headers declare, and what compilers know without a header.
/// `abort` is not here, as it has the right type.
const LIBRARY: &str = "BUFSIZ EOF EXIT_FAILURE EXIT_SUCCESS FILE FILENAME_MAX FOPEN_MAX L_tmpnam \
    MB_CUR_MAX NULL RAND_MAX SEEK_CUR SEEK_END SEEK_SET TMP_MAX _Exit _IOFBF _IOLBF _IONBF abs \
    atexit atof atoi atol atoll bsearch calloc clearerr div div_t exit fclose feclearexcept \
    fegetenv fegetexceptflag fegetround feholdexcept feof feraiseexcept ferror fesetenv \
    fesetexceptflag fesetround fetestexcept feupdateenv fflush fgetc fgetpos fgets fopen fpos_t \
    fprintf fputc fputs fread free freopen fscanf fseek fsetpos ftell fwrite getc getchar getenv \
    gets imaxabs isalnum isalpha isblank iscntrl isdigit isgraph isinf islower isnan isprint \
    ispunct isspace isupper iswalnum iswalpha iswblank iswcntrl iswdigit iswgraph iswlower \
    iswprint iswpunct iswspace iswupper iswxdigit isxdigit labs ldiv ldiv_t llabs lldiv lldiv_t \
    malloc mblen mbstowcs mbtowc memchr memcmp memcpy memmove memset offsetof perror printf \
    ptrdiff_t putc putchar puts qsort rand realloc remove rename rewind scanf setbuf setvbuf \
    size_t snprintf sprintf srand sscanf stderr stdin stdout strcat strchr strcmp strcpy strcspn \
    strftime strlen strncat strncmp strncpy strpbrk strrchr strspn strstr strtod strtof strtol \
    strtold strtoll strtoul strtoull system tmpfile tmpnam tolower toupper towlower towupper \
    ungetc vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf wchar_t wcstombs wctomb";

/// Each of these also exists with the suffixes `f` and `l`.
const MATHEMATICS: &str = "acos acosh asin asinh atan atan2 atanh cabs cacos cacosh carg casin \
    casinh catan catanh cbrt ccos ccosh ceil cexp cimag clog conj copysign cos cosh cpow cproj \
    creal csin csinh csqrt ctan ctanh erf erfc exp exp2 expm1 fabs fdim floor fma fmax fmin fmod \
    frexp hypot ilogb ldexp lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan \
    nearbyint nextafter nexttoward pow remainder remquo rint round scalbln scalbn sin sinh sqrt \
    tan tanh tgamma trunc";

/// Why `name`, a C identifier, is taken.
pub fn clash(name: &str) -> Option<&'static str> {
    let has = |list: &str, word| list.split(' ').any(|it| it == word);
    let stem = name.strip_suffix(['f', 'l']).unwrap_or(name);
    // A leading `__` alone is fine: CMSIS has `__WFI` and `__disable_irq`.
    if has(KEYWORDS, name) || (name.starts_with("__") && name.ends_with("__")) {
        Some("it is a reserved word in C")
    } else if has("main DP cell_t", name) || name.starts_with("ebf_") || name.starts_with("EBF_") {
        Some("the generated C reserves that name")
    } else if has(LIBRARY, name)
        || has(MATHEMATICS, name)
        || has(MATHEMATICS, stem)
        || is_stdint(name)
    {
        Some("the C library has that name, and not as a `void (void)` function")
    } else {
        None
    }
}

fn is_stdint(name: &str) -> bool {
    let is = |prefixes: &[&str], suffixes: &[&str]| {
        prefixes.iter().any(|it| name.starts_with(it))
            && suffixes.iter().any(|it| name.ends_with(it))
    };
    let limits = ["INT", "UINT", "PTRDIFF_", "SIG_ATOMIC_", "SIZE_", "WCHAR_", "WINT_"];
    is(&["int", "uint"], &["_t"]) || is(&limits, &["_MIN", "_MAX"]) || is(&limits[..2], &["_C"])
}
