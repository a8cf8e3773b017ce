from slowtrend.commands.cli import main

main()
