"""The command's arguments."""

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from dfactor import __version__
from dfactor.errors import InputError
from dfactor.formats.options import INPUT_FORMATS, OUTPUT_FORMATS, PRODUCTS, Options
from dfactor.formats.source import quoted
from dfactor.formats.vocabulary import DERIVATION_LIKE

_COMMANDS = {
    "factor": "factor into irreducible operators",
    "right-factor": "split off one right factor, or prove that there is none",
    "info": "show the singular points, their types and their exponents",
    "algebraic": "decide whether all solutions, or one series solution, are algebraic",
    "solve": "find solutions in closed form",
    "lclm": "the least common left multiple of all the operators",
    "convert": "print the operators in another format",
    "verify": "check a certificate again, with no search",
}
_STATUSES = "exit status: 0 complete, 2 bad input or a refused certificate, 3 undecided"
_LONG_OPTION = re.compile(r"--?|--[A-Za-z][\w-]*(?:=.*)?", re.S)
_SHORT_OPTIONS = re.compile(r"-[A-Za-z]+\d*|-v*o[\w./~-]+")
_TAKE_EXPRESSIONS = ("--initial", "--at", "--field", "--operator")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:300]} (see {self.prog} --help)")


def _positive(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{quoted(text.strip())} is not a positive number")


def _jobs(text: str) -> int:
    if not (text.isdecimal() and len(text) < 5 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{quoted(text.strip())} is not from 1 to 9999")
    return int(text)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--format", choices=INPUT_FORMATS, default="auto", help="the format of the input")
    add("--products", choices=PRODUCTS, default="auto", help="whether Dx*x is x*Dx + 1 or x*Dx")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter's value")
    add("--variable", metavar="NAME", help="the variable, where the text leaves it open")
    add("--derivation", metavar="NAME", help="the derivation's symbol, likewise")
    add("--euler", action="store_true", help="that symbol, or a list's powers, mean x*d/dx")
    add("--field", metavar="TEXT", help="a generator of the constants: 'a^2 - 2, a ~ 1.414'")
    add("--homogenize", action="store_true", help="accept L(y) = f, at one order more")
    add("--encoding", metavar="NAME", help="of files that are in a legacy code page")


def _add_collections(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("collections")
    group.add_argument(
        "-o", "--output", metavar="FILE", help="add JSON lines here; a rerun resumes"
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("-j", "--jobs", type=_jobs, default=1, metavar="N", help="work in N processes")
    add("--scheduler", metavar="ADDRESS", help="work on this Dask cluster")


def _add_own(command: str, parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    if command != "convert":
        add("--timeout", type=_positive, metavar="S", help="seconds for each operator")
    if command in ("factor", "right-factor", "algebraic", "solve"):
        add("--seed", type=int, default=0, metavar="N", help="of the random choices")
    if command in ("factor", "right-factor"):
        add("--method", choices=("auto", "numeric"), default="auto", help="numeric: monodromy only")
        engines = ("auto", "native", "ore_algebra")
        add("--engine", choices=engines, default="auto", help="whose monodromy to use")
        add("--no-extend", action="store_true", help="factor over the input's own constants")
        add("--certificate", metavar="FILE", help="store what `dfactor verify` checks")
    if command in ("factor", "right-factor", "lclm", "convert"):
        add("--to", choices=OUTPUT_FORMATS, help="print operators in this format")
        add("--to-euler", action="store_true", help="print them in powers of x*d/dx")
    if command == "lclm":
        add("--cofactors", action="store_true", help="also print each Q with Q*L = the multiple")
    elif command == "info":
        add("--plot", metavar="IMAGE", help="also draw the singular points and the loops")
    elif command == "solve":
        kinds = ("rational", "hyperexponential", "liouvillian")
        add("--kind", choices=kinds, default="liouvillian", help="default: liouvillian")
    elif command == "algebraic":
        add("--initial", metavar="C0,C1,...", help="the first Taylor coefficients of one solution")
        add("--at", metavar="POINT", help="where that series is (default: 0)")
        add("--polynomial", action="store_true", help="also find its minimal polynomial")
    elif command == "verify":
        add("--operator", metavar="SOURCE", help="require that it is about this operator")


def _parser() -> argparse.ArgumentParser:
    description = "Factor linear differential operators, with proofs."
    parser = _Parser(prog="dfactor", description=description, epilog=_STATUSES, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"dfactor {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        own = commands.add_parser(
            name, help=summary, description=summary, epilog=_STATUSES, allow_abbrev=False
        )
        if name == "verify":
            own.add_argument("sources", nargs="+", metavar="FILE", help="a certificate, or -")
        else:
            own.add_argument(
                "sources", nargs="+", metavar="SOURCE", help="a file, - or an operator"
            )
        own.add_argument("--json", action="store_true", help="print a JSON line for each operator")
        own.add_argument("-v", "--verbose", action="store_true", help="log steps on standard error")
        _add_own(name, own)
        if name not in ("lclm", "convert", "verify"):
            _add_collections(own)
        _add_reading(own)
    return parser


def _is_expression(word: str, previous: str) -> bool:
    """Whether a word that starts with a minus sign is something like -Dx^2 or -1/2."""
    if _LONG_OPTION.fullmatch(word):
        return False
    is_short = _SHORT_OPTIONS.fullmatch(word) and not DERIVATION_LIKE.search(word)
    return not is_short or previous in _TAKE_EXPRESSIONS


def _require_compatible(arguments: argparse.Namespace) -> None:
    """Refuse an option that would have no effect."""
    given = {name for name, value in vars(arguments).items() if value}
    formatting = {"to"} if arguments.command == "convert" else {"to", "to_euler"}
    if given & formatting and given & {"json", "output"}:
        raise InputError("--to and --to-euler format text: --json and --output write JSON lines")
    if given & {"at", "polynomial"} and arguments.initial is None:
        raise InputError("--at and --polynomial are about one series: select it with --initial")


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Sources may stand among the options, and an operator may start with a minus sign."""
    words = [
        f" {word}" if word.startswith("-") and _is_expression(word, previous) else word
        for previous, word in zip(["", *argv], argv)
    ]
    parser = _parser()
    arguments, rest = parser.parse_known_args(words)
    if unknown := [word for word in rest if word.startswith("-") and word != "-"]:
        raise InputError(
            f"unknown option {quoted(unknown[0])} (see dfactor {arguments.command} -h)"
        )
    arguments.sources += rest
    _require_compatible(arguments)
    return arguments


def reading_options(arguments: argparse.Namespace) -> Options:
    parameters = {}
    for setting in (part for text in arguments.set for part in re.split(r",(?=\s*\w+\s*=)", text)):
        name, sign, value = setting.partition("=")
        if not sign or not value.strip():
            raise InputError(f"--set takes NAME=VALUE, as in eps=1/7, not {quoted(setting)}")
        parameters[name.strip().removeprefix("\\")] = value
    return Options(
        format=arguments.format,
        products=arguments.products,
        variable=arguments.variable,
        derivation=arguments.derivation,
        euler=arguments.euler,
        parameters=parameters,
        field=arguments.field,
        homogenize=arguments.homogenize,
    )
