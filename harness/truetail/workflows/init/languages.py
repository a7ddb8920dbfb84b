"""The languages that have a starter program, and how each is built and run."""

from dataclasses import dataclass

from truetail.errors import unknown


@dataclass(frozen=True)
class Language:
    """In `build` and `run`, `{}` stands for the folder that holds the program."""

    name: str
    file: str
    build: str
    run: str
    aliases: tuple[str, ...] = ()
    hexadecimal: bool = False


LANGUAGES = (
    Language("c", "port.c", "cc -O2 -o {}/port {}/port.c -lm", "{}/port"),
    Language("cpp", "port.cpp", "c++ -std=c++17 -O2 -o {}/port {}/port.cpp", "{}/port", ("c++",)),
    Language("go", "port.go", "go build -o {}/port {}/port.go", "{}/port", ("golang",)),
    Language("rust", "port.rs", "rustc --edition 2021 -O -o {}/port {}/port.rs", "{}/port"),
    Language("java", "Port.java", "javac {}/Port.java", "java -cp {} Port"),
    Language("kotlin", "port.kt", "kotlinc {}/port.kt -include-runtime -d {}/port.jar", "java -jar {}/port.jar"),
    Language("javascript", "port.js", "", "node {}/port.js", ("js", "node")),
    Language("r", "port.R", "", "Rscript {}/port.R", hexadecimal=True),
    Language("fortran", "port.f90", "gfortran -O2 -o {}/port {}/port.f90", "{}/port"),
    Language("python", "port.py", "", "python3 {}/port.py"),
)


def find_language(name: str) -> Language:
    for language in LANGUAGES:
        if name.strip().lower() in (language.name, *language.aliases):
            return language
    raise unknown("language", name, (language.name for language in LANGUAGES))
