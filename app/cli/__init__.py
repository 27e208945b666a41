"""The `flowshop` command."""

import argparse

from app.cli import serving


def main() -> int:
    parser = argparse.ArgumentParser(prog="flowshop")
    commands = parser.add_subparsers(required=True)
    serve = commands.add_parser("serve")
    serve.add_argument("--host", default="127.0.0.1")
    serve.add_argument("--port", type=int, default=8000)
    args = parser.parse_args()
    return serving.serve(args.host, args.port)
