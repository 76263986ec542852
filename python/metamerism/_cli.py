"""The `metamerism` command."""

import argparse
import dataclasses
import json
import math
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from . import __version__
from ._body import Body
from ._core import NumericalError
from ._methods import METHODS, Method, as_method
from ._mismatch import Mismatch
from ._system import ColourSystem


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="metamerism", description="Metamer mismatch bodies.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"metamerism {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    body = commands.add_parser("body", help="the mismatch body of one colour", allow_abbrev=False)
    body.set_defaults(run=_body)
    body.add_argument("first", metavar="FIRST", help="the light under which the colour is known")
    body.add_argument("second", metavar="SECOND", help="the light under which it may change")
    body.add_argument("--observer", default="cie1931", metavar="O", help="default: cie1931")
    body.add_argument("--second-observer", metavar="O", help="default: the same as --observer")
    colour = body.add_mutually_exclusive_group()
    colour.add_argument("--grey", type=float, default=0.5, metavar="G", help="0 to 1; default: 0.5")
    colour.add_argument("--colour", type=float, nargs="+", metavar="X", help="such as X Y Z, with white at Y = 100")
    body.add_argument("--method", default="adaptive", metavar="M", help=", ".join(METHODS))
    body.add_argument("--samples", type=float, metavar="N", help="for the sampling methods")
    body.add_argument("--rtol", type=float, metavar="R", help="for adaptive; default: 0.01")
    body.add_argument("--json", action="store_true", help="print JSON")
    return parser


def _method(args: argparse.Namespace) -> Method:
    method = as_method(args.method)
    options = {name: getattr(args, name) for name in ("samples", "rtol") if getattr(args, name) is not None}
    for name in options:
        if not hasattr(method, name):
            raise ValueError(f"--{name} does not apply to the {args.method} method")
    return dataclasses.replace(method, **options)


def _progress() -> Any:
    """On a terminal, a bar once the work has taken half a second."""
    return 0.5 if sys.stderr.isatty() else False


def _body(args: argparse.Namespace) -> None:
    method = _method(args)
    pair = Mismatch(
        ColourSystem(args.first, args.observer),
        ColourSystem(args.second, args.second_observer or args.observer),
    )
    colour = args.colour or pair.first.colour(args.grey)
    _report(pair.body(colour=colour, method=method, progress=_progress()), args)


def _report(body: Body, args: argparse.Namespace) -> None:
    lower, upper = body.volume_bounds
    if args.json:
        fields = {
            "volume": body.volume,
            "volume_bounds": [lower, upper if math.isfinite(upper) else None],
            "dimension": body.dimension,
            "centroid": body.centroid.tolist(),
        }
        print(json.dumps(fields))
        return
    exact = lower == upper
    # Enough digits to tell the bounds apart, each rounded away from the other.
    digits = 12 if exact else 10 if upper < 1.001 * lower else 6
    print(f"volume     {body.volume:.{digits}g}")
    print("bounds     " + ("exact" if exact else f"{_rounded(lower, digits, 'FLOOR')} to {_rounded(upper, digits, 'CEILING')}"))
    print(f"dimension  {body.dimension}")
    print("centroid   " + " ".join(f"{value:.6g}" for value in body.centroid))


def _rounded(value: float, digits: int, towards: str) -> str:
    import decimal

    rounded = decimal.Context(digits, f"ROUND_{towards}").create_decimal(value)
    return f"{float(rounded):.{digits}g}"


def _complain(message: object) -> None:
    print("metamerism:", " ".join(str(message).split()), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 2 for bad input, 1 for a result that failed its check, and 130 for Ctrl-C."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
            args = _parser().parse_args(argv)
            args.run(args)
    except (ValueError, OSError, ImportError) as error:
        _complain(error)
        return 2
    except NumericalError as error:
        _complain(error)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
