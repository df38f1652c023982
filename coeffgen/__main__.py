from coeffgen.cli import main

main()
