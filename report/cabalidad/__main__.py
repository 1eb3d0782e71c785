from cabalidad.cli.main import main

main()
