from metrolab.cli.app import main

main()
