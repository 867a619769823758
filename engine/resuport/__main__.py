from resuport.cli import main

main()
