"""`kursblatt usage` on a million events: in few order books, and each in one of its own."""

from benchmarks.harness import IS_QUICK, finish, installation, isin_of, measured, report

EVENTS = 10_000 if IS_QUICK else 1_000_000
INSTRUMENTS = 5000
KINDS = ("Einstellung", "Änderung", "Löschung", "Einstellung", "Ausführung")
#: An order book is a member and an instrument. With 50 members the pairs soon repeat, and with 211 they do not.
MEMBERS = {"5,000 order books": 50, "an order book each": 211}


def write_events(path, members):
    isins = [isin_of(number) for number in range(INSTRUMENTS)]
    with path.open("w") as file:
        file.write("Teilnehmer;Handelssystem;ISIN;Ereignis;Volumen\n")
        for n in range(EVENTS):
            file.write(
                f"Bank {n % members};Quotrix;{isins[n % INSTRUMENTS]};{KINDS[n // 7 % 5]};{n % 900 + 1}\n"
            )
    return path


def benchmark():
    with installation(postgresql=False) as made:
        for label, members in MEMBERS.items():
            events = write_events(made.folder / "events.csv", members)
            took, memory = measured(made, *made.program, "usage", events, "--json")
            report(f"{EVENTS:,} events in {label}: time", took, "s")
            report(f"{EVENTS:,} events in {label}: peak memory", memory, "MB", at_most=300)


if __name__ == "__main__":
    benchmark()
    finish()
