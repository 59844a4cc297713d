from kursblatt.cli import main

main()
