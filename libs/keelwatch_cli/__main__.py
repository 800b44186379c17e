from keelwatch_cli.main import main

main()
