"""Serve the app."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `moment-explorer serve`."""
    parser.add_argument("--port", type=int, default=5006)
    parser.add_argument(
        "--address", default="localhost", help="where to listen (default: localhost)"
    )
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        metavar="HOST[:PORT]",
        help="a public name of this server",
    )
    parser.add_argument("--show", action="store_true", help="open a browser tab")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from explorer.ui.server import serve

    serve(arguments.address, arguments.port, arguments.allow_websocket_origin, arguments.show)
    return 0
