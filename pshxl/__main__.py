from pshxl.cli import main

main(prog_name="pshxl")
