"""`kursblatt usage` on a million events: in few order books, and each in one of its own."""

from benchmarks.harness import finish, installation, isin_of, measured, report

EVENTS = 1_000_000
KINDS = ("Einstellung", "Änderung", "Löschung", "Einstellung", "Ausführung")

with installation(postgresql=False) as made:
    isins = [isin_of(n) for n in range(5000)]
    for label, members in (("5,000 order books", 50), ("a million order books", 211)):
        with (path := made.folder / "events.csv").open("w") as file:
            file.write("Teilnehmer;Handelssystem;ISIN;Ereignis;Volumen\n")
            for n in range(EVENTS):
                file.write(
                    f"Bank {n % members};Quotrix;{isins[n % 5000]};{KINDS[n // 7 % 5]};{n % 900 + 1}\n"
                )
        took, memory = measured(made, *made.program, "usage", path, "--json")
        report(f"A million events in {label}: time", took, "s")
        report(f"A million events in {label}: peak memory", memory, "MB", at_most=300)
finish()
