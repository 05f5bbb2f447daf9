from toplanner.cli import main

main()
