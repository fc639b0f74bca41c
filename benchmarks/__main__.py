"""python -m benchmarks COMMAND: each command is a module with `main(argv)`."""

import argparse
from importlib import import_module

COMMANDS = {
    "horizon": "plans of several days, beside general solvers and a greedy plan",
    "timetable": "timetables, beside PyJobShop, dispatching and the search without its swarm",
    "floor": "how still a timetable holds, and whether its chances come true",
    "quality": "plans of one day, beside general solvers",
    "ablation": "what each part of the one-day search earns",
    "swarm": "what the horizon's swarm earns over independent searches",
    "setups": "what each part of the search for setups earns",
    "supply": "what safety stock, forecasts and the other rules of supply cost",
    "tune": "tune a search's settings again",
    "paper": "the claims of the published algorithms",
    "speed": "speed and memory targets",
    "faults": "the service through kills, full disks and half-written files",
    "plants": "write a synthetic plant",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        epilog="\n".join(f"{name:10}{purpose}" for name, purpose in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS)
    parser.add_argument("options", nargs=argparse.REMAINDER, help="see COMMAND --help")
    arguments = parser.parse_args()
    import_module(f"benchmarks.{arguments.command}").main(arguments.options)


if __name__ == "__main__":
    main()
